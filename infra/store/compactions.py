"""What an area made of a long stream, so that readers need only the events since. It can always be made again."""

from collections.abc import Callable, Collection

import msgspec

from attestary.infra.store.database import ReadOnlySql, Sql
from attestary.infra.store.schema import has_relation

_CREATE = "CREATE TABLE IF NOT EXISTS compactions (stream {text} PRIMARY KEY, version BIGINT NOT NULL, parts {blob})"
_SAVE = """INSERT INTO compactions VALUES (?, ?, ?) ON CONFLICT (stream)
DO UPDATE SET version = excluded.version, parts = excluded.parts WHERE compactions.version <= excluded.version"""


class Compactions:
    tables: Collection[str] = ("compactions",)

    def __init__(self, on_forgetting: Callable[[], None]) -> None:
        self._on_forgetting = on_forgetting

    def create(self, sql: Sql) -> None:
        sql.run(_CREATE.format_map(sql.dialect))
        if not has_relation(sql, "compactions_format_2"):  # Earlier ones garbled text after a parted surrogate pair.
            self.clear(sql)
            sql.run("CREATE VIEW compactions_format_2 AS SELECT 2 AS format")

    def save(self, sql: Sql, stream: str, version: int, parts: list[bytes]) -> None:
        """Hold the trail's lock, or an erasure may slip in between the reading and this."""
        sql.run(_SAVE, [stream, version, msgspec.msgpack.encode(parts)])

    def versions(self, sql: ReadOnlySql, streams: Collection[str]) -> dict[str, int]:
        test, bound = sql.one_of("stream", streams)
        return dict(sql.rows(f"SELECT stream, version FROM compactions WHERE {test}", [bound]))

    def clear(self, sql: Sql) -> None:
        sql.run("DELETE FROM compactions")

    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        test, bound = sql.one_of("stream", streams)
        sql.run(f"DELETE FROM compactions WHERE {test}", [bound])
        self._on_forgetting()


def read_compaction(sql: ReadOnlySql, stream: str, latest: int) -> tuple[int, list[bytes]] | None:
    found = sql.rows("SELECT version, parts FROM compactions WHERE stream = ? AND version <= ?", [stream, latest])
    return (found[0][0], msgspec.msgpack.decode(found[0][1], type=list[bytes])) if found else None
