import time

from attestary.commands.ports.scratch import Tally
from attestary.infra.store.database import Database

_CREATE = """CREATE {unlogged} TABLE IF NOT EXISTS scratch (
    key {text} PRIMARY KEY, expires DOUBLE PRECISION NOT NULL, hits BIGINT NOT NULL, value {blob}
)"""
_COUNT = """INSERT INTO scratch VALUES (?, ?, ?, NULL) ON CONFLICT (key) DO UPDATE SET
    hits = CASE WHEN scratch.expires > ? THEN scratch.hits + excluded.hits ELSE excluded.hits END,
    expires = CASE WHEN scratch.expires > ? THEN scratch.expires ELSE excluded.expires END
RETURNING hits, expires"""
_PUT = """INSERT INTO scratch VALUES (?, ?, 0, ?)
ON CONFLICT (key) DO UPDATE SET expires = excluded.expires, value = excluded.value"""


class StoredScratch:
    """Counters, leases and caches for all the processes of one store."""

    def __init__(self, database: Database) -> None:
        self._connect = database.connect_scratch
        database.maintain(lambda _: self._create())

    def count(self, key: str, seconds: float, times: int = 1) -> Tally:
        now = time.time()
        with self._connect() as sql:
            return Tally(*sql.rows(_COUNT, (key, now + seconds, times, now, now))[0])

    def get(self, key: str) -> bytes | None:
        with self._connect() as sql:
            found = sql.rows("SELECT value FROM scratch WHERE key = ? AND expires > ?", (key, time.time()))
        return found[0][0] if found else None

    def get_all(self, prefix: str) -> dict[str, bytes]:
        query = "SELECT key, value FROM scratch WHERE key >= ? AND key < ? AND expires > ?"
        with self._connect() as sql:
            return dict(sql.rows(query, (prefix, f"{prefix}\x7f", time.time())))

    def put(self, key: str, value: bytes, seconds: float) -> None:
        with self._connect() as sql:
            sql.run(_PUT, (key, time.time() + seconds, value))

    def drop(self, key: str) -> None:
        with self._connect() as sql:
            sql.run("DELETE FROM scratch WHERE key = ?", [key])

    def drop_all(self, prefix: str) -> None:
        with self._connect() as sql:
            sql.run("DELETE FROM scratch WHERE key >= ? AND key < ?", [prefix, f"{prefix}\x7f"])

    def sweep(self) -> None:
        with self._connect() as sql:
            sql.run("DELETE FROM scratch WHERE expires < ?", [time.time()])

    def _create(self) -> None:
        with self._connect() as sql:
            sql.run(_CREATE.format_map(sql.dialect))
