from contextlib import AbstractContextManager

from attestary.domain.log.merkle import HASH_SIZE
from attestary.domain.log.read_model import Entry, ReadModel, Row, Where
from attestary.infra.store.codec import ENTRY_COLUMNS, decode_entry
from attestary.infra.store.database import Sql
from attestary.infra.store.tables import table_of


class StoreReader:
    def __init__(self, sql: Sql) -> None:
        self._sql = sql

    def get(self, model: ReadModel[Row], stream: str, key: str = "") -> Row | None:
        return table_of(model).get(self._sql, stream, key)

    def find(
        self, model: ReadModel[Row], where: Where, order: str = "", limit: int | None = None, offset: int = 0
    ) -> list[Row]:
        return table_of(model).find(self._current(), where, order, limit, offset)

    def count(self, model: ReadModel[Row], where: Where) -> int:
        return table_of(model).count(self._current(), where)

    def trail_size(self, trail: str) -> int:
        found = self._current().rows("SELECT size FROM trails WHERE id = ?", [trail])
        return int(found[0][0]) if found else 0

    def entries(self, trail: str, after: int, limit: int, actor: str | None = None) -> list[Entry]:
        by_actor, values = ("AND actor = ?", [trail, after, actor]) if actor else ("", [trail, after])
        query = f"SELECT {ENTRY_COLUMNS} FROM events WHERE trail = ? AND idx > ? {by_actor} ORDER BY idx LIMIT ?"
        return [decode_entry(*row) for row in self._current().rows(query, [*values, limit])]

    def entries_of(self, change: str) -> list[Entry]:
        query = f"SELECT {ENTRY_COLUMNS} FROM events WHERE change = ? ORDER BY trail, idx"
        return [decode_entry(*row) for row in self._current().rows(query, [change])]

    def subtree(self, trail: str, level: int, last: int) -> bytes:
        """With the trail bound, this is what `merkle` builds roots and proofs from."""
        [(completed,)] = self._current().rows("SELECT subtrees FROM events WHERE trail = ? AND idx = ?", [trail, last])
        return bytes(completed[level * HASH_SIZE : (level + 1) * HASH_SIZE])

    def snapshot(self) -> AbstractContextManager[object]:
        return self._sql.snapshot()

    def _current(self) -> Sql:
        """The connection, once it shows all that this reader should see."""
        return self._sql
