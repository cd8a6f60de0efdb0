import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache
from itertools import count
from typing import Any

import psycopg
from psycopg import errors
from psycopg.adapt import PyFormat, Transformer
from psycopg.pq import DiagnosticField, ExecStatus, TransactionStatus
from psycopg.pq.abc import PGresult

from attestary.infra.store.database import Contended, Values, Writes

MOST_ROWS_IN_A_STATEMENT = 24
MOST_PREPARED = 500
OUTAGES = (psycopg.OperationalError, errors.IdleInTransactionSessionTimeout, errors.ReadOnlySqlTransaction)
DIALECT = {
    "name": "postgres",
    "blob": "BYTEA",
    "text": 'TEXT COLLATE "C"',
    "keyed": "",
    "unlogged": "UNLOGGED",
    "event_type": "header::json ->> 'type'",
    "position": "strpos",
    "has_relation": "SELECT 1 WHERE to_regclass(?) IS NOT NULL",
    "create_numbers": "CREATE SEQUENCE numbers",
    "next_number": "SELECT nextval('numbers')",
    "last_number": "SELECT last_value FROM numbers",
    "set_number": "SELECT setval('numbers', ?)",
}


@lru_cache(maxsize=2048)
def _numbered(statement: str) -> bytes:
    numbers = count(1)
    return re.sub(r"\?", lambda _: f"${next(numbers)}", statement).encode()


@lru_cache(maxsize=512)
def _joined(statements: tuple[str, ...]) -> str:
    return "WITH " + ", ".join(f"w{n} AS ({statement})" for n, statement in enumerate(statements)) + " SELECT"


class PostgresConnection(psycopg.Connection[tuple[Any, ...]]):
    dialect: Mapping[str, str] = DIALECT

    def run(self, statement: str, values: Values = ()) -> int:
        return self._send(statement, values).command_tuples or 0

    def rows(self, query: str, values: Values = ()) -> list[Any]:
        result = self._send(query, values)
        if not result.ntuples:
            return []
        self._adapter.set_pgresult(result)
        return self._adapter.load_rows(0, result.ntuples, tuple)

    def write(self, writes: Writes) -> None:
        if sum(map(len, writes.values())) > MOST_ROWS_IN_A_STATEMENT:
            for statement, rows in writes.items():
                self.cursor().executemany(_numbered(statement), rows)
        elif statements := tuple(statement for statement, rows in writes.items() for _ in rows):
            # One round trip for the whole of an ordinary change.
            self.run(_joined(statements), [value for rows in writes.values() for row in rows for value in row])

    @staticmethod
    def one_of(column: str, values: Collection[str] | Collection[int]) -> tuple[str, Any]:
        return f"{column} = ANY(?)", [*values]

    def lock_row(self, query: str, values: Values, wait: bool) -> list[Any]:
        return self.rows(f"{query} FOR UPDATE{'' if wait else ' NOWAIT'}", values)

    def lock_name(self, name: str, *, shared: bool, wait: bool) -> None:
        function = f"pg_{'' if wait else 'try_'}advisory_xact_lock{'_shared' if shared else ''}"
        [(is_ours,)] = self.rows(f"SELECT {function}(hashtextextended(?, 0))", [name])
        if is_ours is False:
            raise Contended

    def lock_table(self, table: str) -> None:
        self.run(f"LOCK TABLE {table} IN EXCLUSIVE MODE")

    def limit_time(self, seconds: float, is_local: bool = False) -> None:
        """The second limit frees the trails that a frozen host has locked."""
        names = "statement_timeout", "idle_in_transaction_session_timeout"
        calls = ", ".join(f"set_config('{name}', '{seconds * 1000:.0f}', {is_local})" for name in names)
        self.rows(f"SELECT {calls}")

    def take_time(self) -> None:
        self.limit_time(0, is_local=True)

    @contextmanager
    def atomically(self, begin: str = "BEGIN") -> Iterator[None]:
        self.run(begin)
        try:
            yield
            self.run("COMMIT")
        except BaseException:
            with suppress(*OUTAGES):
                self.run("ROLLBACK")
            raise

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        if self.info.transaction_status == TransactionStatus.IDLE:
            with self.atomically("BEGIN ISOLATION LEVEL REPEATABLE READ"):
                yield
        else:
            yield

    @cached_property
    def _adapter(self) -> psycopg.abc.Transformer:
        return Transformer(self)

    @cached_property
    def _names(self) -> dict[tuple[str, object], bytes]:
        return {}

    def _send(self, statement: str, values: Values) -> PGresult:
        """Straight through libpq: a cursor takes three times the processor time, and trades the GIL more often."""
        if not values:
            return _checked(self.pgconn.exec_(statement.encode()))
        adapter = self._adapter
        sent = adapter.dump_sequence(values, [PyFormat.AUTO] * len(values))
        name = self._names.get(key := (statement, adapter.types))
        if name is None:
            name = b"attestary%d" % len(self._names) if len(self._names) < MOST_PREPARED else b""
            _checked(self.pgconn.prepare(name, _numbered(statement), adapter.types))
            if name:
                self._names[key] = name
        return _checked(self.pgconn.exec_prepared(name, sent, adapter.formats))  # type: ignore[arg-type]


def _checked(result: PGresult) -> PGresult:
    if result.status not in (ExecStatus.COMMAND_OK, ExecStatus.TUPLES_OK):
        if result.error_field(DiagnosticField.SQLSTATE) is None:
            raise psycopg.OperationalError(result.get_error_message())  # It is libpq's own: the connection is lost.
        raise errors.error_from_result(result)
    return result
