import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache, partial
from itertools import count
from typing import Any

import psycopg
from psycopg import errors, generators
from psycopg.abc import PQGen
from psycopg.adapt import PyFormat, Transformer
from psycopg.pq import DiagnosticField, ExecStatus
from psycopg.pq.abc import PGresult

from attestary.infra.store.database import Contended, Values, Writes

MOST_ROWS_IN_A_STATEMENT = 24
MOST_PREPARED = 500
MOST_WAITING = 1000
SNAPSHOT_GATE = "store_format"  # Each snapshot holds a share of this table, so that a rewrite can wait for them all.
OUTAGES = (psycopg.OperationalError, errors.IdleInTransactionSessionTimeout, errors.ReadOnlySqlTransaction)
DIALECT = {
    "name": "postgres",
    "blob": "BYTEA",
    "text": 'TEXT COLLATE "C"',
    "keyed": "",
    "unlogged": "UNLOGGED",
    "event_type": "header::json ->> 'type'",
    "event_undoes": "header::json ->> 'undoes'",
    "position": "strpos",
    "store_moment": "SELECT txid_current_snapshot()::text",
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
    """In a transaction, a statement whose answer is not needed waits, and travels with the next one whose answer is.

    PostgreSQL runs them in order, so only an error comes later than it would.
    """

    dialect: Mapping[str, str] = DIALECT
    _is_in_transaction = False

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
                for row in rows:
                    self._defer(statement, row)
        elif statements := tuple(statement for statement, rows in writes.items() for _ in rows):
            self._defer(_joined(statements), [value for rows in writes.values() for row in rows for value in row])

    @staticmethod
    def one_of(column: str, values: Collection[str] | Collection[int]) -> tuple[str, Any]:
        return f"{column} = ANY(?)", [*values]

    def lock_row(self, query: str, values: Values, wait: bool) -> list[Any]:
        return self.rows(_locking(query, wait), values)

    def expect_row(self, query: str, values: Values) -> None:
        # With no row it divides by zero, which is how plain SQL stops the statements that follow.
        self._defer(f"SELECT 1 / count(*) FROM ({query}) AS expected", values)

    def lock_expected_row(self, query: str, values: Values, wait: bool) -> None:
        self.expect_row(_locking(query, wait), values)

    def lock_name(self, name: str, *, shared: bool, wait: bool) -> None:
        call = f"advisory_xact_lock{'_shared' if shared else ''}(hashtextextended(?, 0))"
        if wait:
            self._defer(f"SELECT pg_{call}", [name])
        elif self.rows(f"SELECT pg_try_{call}", [name]) == [(False,)]:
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
        self._is_in_transaction = True
        try:
            self._defer(begin)
            try:
                yield
            except Exception:
                self._flush()  # A refusal stands only if the rows that it expected are there.
                raise
            self.run("COMMIT")
        except BaseException:
            self._waiting.clear()
            with suppress(*OUTAGES):
                self.run("ROLLBACK")
            raise
        finally:
            self._is_in_transaction = False

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        if not self._is_in_transaction:
            with self.atomically("BEGIN ISOLATION LEVEL REPEATABLE READ"):
                self._defer(
                    f"LOCK TABLE {SNAPSHOT_GATE} IN ACCESS SHARE MODE"
                )  # It comes before the snapshot's moment.
                yield
        else:
            yield

    @cached_property
    def _adapter(self) -> psycopg.abc.Transformer:
        return Transformer(self)

    @cached_property
    def _names(self) -> dict[tuple[str, object], bytes]:
        return {}

    @cached_property
    def _waiting(self) -> list[Callable[[], None]]:
        return []

    def _send(self, statement: str, values: Values) -> PGresult:
        """Straight through libpq: a cursor takes three times the processor time, and trades the GIL more often."""
        if self._waiting:
            self._defer(statement, values)
            return self._flush()[-1]
        if not values:
            return _checked(self.pgconn.exec_(statement.encode()))
        return _checked(self.pgconn.exec_prepared(*self._bind(statement, values)))

    def _defer(self, statement: str, values: Values = ()) -> None:
        if not self._is_in_transaction:
            self._send(statement, values)
            return
        if len(self._waiting) >= MOST_WAITING:
            self._flush()
        if not values:
            self._waiting.append(partial(self.pgconn.send_query_params, statement.encode(), None))
            return
        prepared = self._bind(statement, values)
        self._waiting.append(partial(self.pgconn.send_query_prepared, *prepared))

    def _flush(self) -> list[PGresult]:
        if not self._waiting:
            return []
        try:
            return [_checked(result) for result in self.wait(self._exchange())]
        finally:
            self._waiting.clear()

    def _exchange(self) -> PQGen[list[PGresult]]:
        connection, results = self.pgconn, []
        connection.enter_pipeline_mode()
        for send in self._waiting:
            send()
        connection.pipeline_sync()
        yield from generators.send(connection)
        for _ in self._waiting:
            results += yield from generators.fetch_many(connection)
        yield from generators.fetch_many(connection)  # The mark of the pipeline's end.
        connection.exit_pipeline_mode()
        return results

    def _bind(self, statement: str, values: Values) -> tuple[bytes, Any, Any]:
        adapter = self._adapter
        sent = adapter.dump_sequence(values, [PyFormat.AUTO] * len(values))
        name = self._names.get(key := (statement, adapter.types))
        if name is None:
            self._flush()  # It may name what a waiting statement makes.
            name = b"attestary%d" % len(self._names) if len(self._names) < MOST_PREPARED else b""
            _checked(self.pgconn.prepare(name, _numbered(statement), adapter.types))
            if name:
                self._names[key] = name
        return name, sent, adapter.formats


def _locking(query: str, wait: bool) -> str:
    return f"{query} FOR UPDATE{'' if wait else ' NOWAIT'}"


def _checked(result: PGresult) -> PGresult:
    if result.status not in (ExecStatus.COMMAND_OK, ExecStatus.TUPLES_OK):
        if result.error_field(DiagnosticField.SQLSTATE) is None:
            raise psycopg.OperationalError(result.get_error_message())  # It is libpq's own: the connection is lost.
        raise errors.error_from_result(result)
    return result
