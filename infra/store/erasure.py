from collections.abc import Collection

from attestary.infra.store.database import ReadOnlySql, Sql
from attestary.infra.store.projector import TablesByTopic

_FORGET_REPLIES = (
    "DELETE FROM replies WHERE key IN (SELECT key FROM reply_trails WHERE trail = ?) RETURNING key, trails"
)


def erase_streams(sql: Sql, tables_by_topic: TablesByTopic, trail: str, streams: Collection[str]) -> None:
    """Headers and Merkle hashes stay, so the trail still verifies."""
    if strays := [stream for stream in streams if stream.split(":")[1:2] != [trail]]:
        raise ValueError(f"{strays} are not streams of trail {trail}")
    each = [(stream,) for stream in streams]
    sql.write(
        {
            "UPDATE events SET payload = NULL, salt = NULL, secret = NULL WHERE stream = ?": each,
            **{f"DELETE FROM {table} WHERE stream = ?": each for table in tables_fed_by(sql, tables_by_topic, streams)},
        }
    )
    for key, trails in sql.rows(_FORGET_REPLIES, [trail]):
        sql.write({"DELETE FROM reply_trails WHERE trail = ? AND key = ?": [(one, key) for one in trails.split()]})


def tables_fed_by(sql: ReadOnlySql, tables_by_topic: TablesByTopic, streams: Collection[str]) -> set[str]:
    """The snapshots, and the read models that these streams' events have ever had rows in."""
    test, bound = sql.one_of("stream", streams)
    topics = sql.rows(f"SELECT DISTINCT {sql.dialect['event_type']} FROM events WHERE {test}", [bound])
    return {"snapshots", *(table.name for (topic,) in topics for table in tables_by_topic.get(topic, ()))}
