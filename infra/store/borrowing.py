import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from attestary.infra.store.database import Database, Sql, Values


class _Held(threading.local):
    sql: Sql | None = None


class BorrowedSql:
    """Reads from any thread. Each statement borrows a connection, and a snapshot keeps one until it ends."""

    def __init__(self, database: Database) -> None:
        self.dialect = database.dialect
        self._database = database
        self._held = _Held()

    def rows(self, query: str, values: Values = ()) -> list[Any]:
        if held := self._held.sql:
            return held.rows(query, values)
        with self._database.connect() as sql:
            return sql.rows(query, values)

    def one_of(self, column: str, values: Collection[str] | Collection[int]) -> tuple[str, Any]:
        return self._database.one_of(column, values)

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        if self._held.sql:
            yield
            return
        with self._database.connect() as sql, sql.snapshot():
            self._held.sql = sql
            try:
                yield
            finally:
                self._held.sql = None
