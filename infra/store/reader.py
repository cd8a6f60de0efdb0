from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from attestary.domain.log.event import Event
from attestary.domain.log.header import Header
from attestary.domain.log.merkle import HASH_SIZE
from attestary.domain.log.read_model import Entry, Reader, ReadModel, Row, TrailEnd, Where
from attestary.infra.store.codec import ENTRY_COLUMNS, decode_entry, decode_header
from attestary.infra.store.compactions import read_compaction
from attestary.infra.store.database import ReadOnlySql
from attestary.infra.store.inspection import attested_event
from attestary.infra.store.marks import outgrown_marks, unmarked_trails
from attestary.infra.store.past import rows_as_of
from attestary.infra.store.personal_streams import personal_streams
from attestary.infra.store.schema import BY_DELEGATE, IS_UNDO
from attestary.infra.store.tables import table_of


class StoreReader:
    def __init__(self, sql: ReadOnlySql) -> None:
        self._sql = sql

    def get(self, model: ReadModel[Row], stream: str, key: str = "") -> Row | None:
        return table_of(model).get(self._sql, stream, key)

    def still_has(self, model: ReadModel[Any], stream: str, key: str = "") -> bool:
        return self.get(model, stream, key) is not None

    def find(
        self, model: ReadModel[Row], where: Where, order: str = "", limit: int | None = None, offset: int = 0
    ) -> list[Row]:
        return table_of(model).find(self._current(), where, order, limit, offset)

    def count(self, model: ReadModel[Row], where: Where) -> int:
        return table_of(model).count(self._current(), where)

    def trail_size(self, trail: str) -> int:
        found = self._current().rows("SELECT size FROM trails WHERE id = ?", [trail])
        return int(found[0][0]) if found else 0

    def trail_sizes(self, trails: Collection[str]) -> dict[str, int]:
        test, bound = self._sql.one_of("id", trails)
        return dict(self._current().rows(f"SELECT id, size FROM trails WHERE {test}", [bound]))

    def next_trail_sizes(self, after: str, limit: int) -> dict[str, int]:
        return dict(
            self._current().rows("SELECT id, size FROM trails WHERE id > ? ORDER BY id LIMIT ?", [after, limit])
        )

    def trail_ends(self, trails: Collection[str]) -> list[TrailEnd]:
        test, bound = self._sql.one_of("id", trails)
        found = self._current().rows(f"SELECT id, size, time FROM trails WHERE {test} AND size > 0", [bound])
        return [TrailEnd(*row) for row in found]

    def changes_by_actor(self, trails: Collection[str]) -> dict[str, int]:
        test, bound = self._sql.one_of("trail", trails)
        query = f"SELECT actor, count(DISTINCT change) FROM events WHERE {test} GROUP BY actor"
        return dict(self._current().rows(query, [bound]))

    def undos_of(self, changes: Collection[str]) -> dict[str, Header]:
        dialect = self._sql.dialect
        test, bound = self._sql.one_of(f"({dialect['event_undoes']})", changes)
        found = self._current().rows(
            f"SELECT header FROM events WHERE {IS_UNDO.format_map(dialect)} AND {test}", [bound]
        )
        return {header.undoes: header for header in (decode_header(text) for (text,) in found)}

    def entries(self, trail: str, after: int, limit: int, actor: str | None = None) -> list[Entry]:
        by_actor, values = ("AND actor = ?", [trail, after, actor]) if actor else ("", [trail, after])
        query = f"SELECT {ENTRY_COLUMNS} FROM events WHERE trail = ? AND idx > ? {by_actor} ORDER BY idx LIMIT ?"
        return [decode_entry(*row) for row in self._current().rows(query, [*values, limit])]

    def moment(self) -> str:
        return str(self._current().rows(self._sql.dialect["store_moment"])[0][0])

    def trail_headers(self, trail: str, after: int, limit: int) -> list[Header]:
        query = "SELECT header FROM events WHERE trail = ? AND idx > ? ORDER BY idx LIMIT ?"
        return [decode_header(text) for (text,) in self._current().rows(query, [trail, after, limit])]

    def outgrown_marks(self, marks: ReadModel[Any], stream: str) -> list[tuple[str, int, int]]:
        return outgrown_marks(self._current(), table_of(marks), stream)

    def unmarked_trails(self, marks: ReadModel[Any], stream: str, among: ReadModel[Any], where: Where) -> list[str]:
        return unmarked_trails(self._current(), table_of(marks), stream, table_of(among), where)

    def entries_of(self, change: str) -> list[Entry]:
        query = f"SELECT {ENTRY_COLUMNS} FROM events WHERE change = ? ORDER BY trail, idx"
        return [decode_entry(*row) for row in self._current().rows(query, [change])]

    def stream_entries(self, stream: str, after: int, limit: int) -> list[Entry]:
        query = f"SELECT {ENTRY_COLUMNS} FROM events WHERE stream = ? AND version > ? ORDER BY version LIMIT ?"
        return [decode_entry(*row) for row in self._current().rows(query, [stream, after, limit])]

    def stream_header(self, stream: str, version: int | None = None) -> Header | None:
        which, values = ("ORDER BY version DESC LIMIT 1", []) if version is None else ("AND version = ?", [version])
        found = self._current().rows(f"SELECT header FROM events WHERE stream = ? {which}", [stream, *values])
        return decode_header(found[0][0]) if found else None

    def compacted(self, stream: str, version: int) -> tuple[int, list[bytes]] | None:
        return read_compaction(self._sql, stream, version)

    def subtree(self, trail: str, level: int, last: int) -> bytes:
        [(completed,)] = self._current().rows("SELECT subtrees FROM events WHERE trail = ? AND idx = ?", [trail, last])
        return bytes(completed[level * HASH_SIZE : (level + 1) * HASH_SIZE])

    def live_streams(self, trail: str) -> list[str]:
        query = "SELECT stream FROM events WHERE trail = ? AND version = 1 AND salt IS NOT NULL"
        return [stream for (stream,) in self._current().rows(query, [trail])]

    def trails_written_by(self, actor: str) -> list[str]:
        indexed = f"AND {BY_DELEGATE}" if actor.startswith(("agent:", "key:")) else ""
        found = self._current().rows(f"SELECT DISTINCT trail FROM events WHERE actor = ? {indexed}", [actor])
        return [trail for (trail,) in found]

    def personal_streams(self, actors: Collection[str]) -> list[str]:
        return list({row.name for row in self.find(personal_streams(), {"actor IN": actors})})

    def snapshot(self) -> AbstractContextManager[object]:
        return self._sql.snapshot()

    def attested_event(self, stream: str) -> Event | None:
        return attested_event(self._current(), self.subtree, stream)

    @contextmanager
    def as_of(self, trail: str, time: str, models: Sequence[ReadModel[Any]]) -> Iterator[Reader]:
        with rows_as_of(self, trail, time, models) as sql:
            yield StoreReader(sql)

    def _current(self) -> ReadOnlySql:
        """The connection, once it shows all that this reader should see."""
        return self._sql
