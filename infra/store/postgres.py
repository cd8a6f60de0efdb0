"""PostgreSQL: each job is a transaction of its own, on a pooled connection."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import lru_cache
from itertools import count
from typing import Any

import psycopg
from psycopg import errors
from psycopg.pq import TransactionStatus
from psycopg_pool import ConnectionPool

from attestary.domain.errors import Unavailable
from attestary.infra.store.database import Contended, Sql, T, Values, Writes, scrub_delayed

WRITERS = 8
CONNECTIONS = 16
MOST_ATTEMPTS = 12
MOST_ROWS_IN_A_STATEMENT = 24
LARGEST_REWRITE = 256 * 2**20
POOL_SECONDS = 5
_NETWORK = {"connect_timeout": 10, "keepalives_idle": 15, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
MAINTENANCE_LOCK = 0x617474657374
DIALECT = {
    "name": "postgres",
    "blob": "BYTEA",
    "text": 'TEXT COLLATE "C"',
    "keyed": "",
    "unlogged": "UNLOGGED",
    "create_numbers": "CREATE SEQUENCE numbers",
    "next_number": "SELECT nextval('numbers')",
    "last_number": "SELECT last_value FROM numbers",
    "set_number": "SELECT setval('numbers', ?)",
}
CONTENTION = (Contended, errors.UniqueViolation, errors.LockNotAvailable, errors.DeadlockDetected)
_OUTAGES = (psycopg.OperationalError, errors.IdleInTransactionSessionTimeout, errors.ReadOnlySqlTransaction)


@lru_cache(maxsize=2048)
def _numbered(statement: str) -> bytes:
    numbers = count(1)
    return re.sub(r"\?", lambda _: f"${next(numbers)}", statement).encode()


@lru_cache(maxsize=512)
def _joined(statements: tuple[str, ...]) -> str:
    return "WITH " + ", ".join(f"w{n} AS ({statement})" for n, statement in enumerate(statements)) + " SELECT"


def _unavailable(error: Exception) -> Unavailable:
    """The driver's own words name hosts and users, so they go to the log as the cause and not to the client."""
    return Unavailable("database_unavailable", f"The database cannot be used ({type(error).__name__}).", retry_after=2)


class PostgresConnection(psycopg.Connection[tuple[Any, ...]]):
    dialect: Mapping[str, str] = DIALECT

    def run(self, statement: str, values: Values = ()) -> int:
        return self.execute(_numbered(statement), values).rowcount

    def rows(self, query: str, values: Values = ()) -> list[Any]:
        return self.execute(_numbered(query), values).fetchall()

    def write(self, writes: Writes) -> None:
        if sum(map(len, writes.values())) > MOST_ROWS_IN_A_STATEMENT:
            for statement, rows in writes.items():
                self.cursor().executemany(_numbered(statement), rows)
        elif statements := tuple(statement for statement, rows in writes.items() for _ in rows):
            # One round trip for the whole of an ordinary change.
            self.run(_joined(statements), [value for rows in writes.values() for row in rows for value in row])

    def one_of(self, column: str, values: Collection[str] | Collection[int]) -> tuple[str, Any]:
        return f"{column} = ANY(?)", [*values]

    def lock_row(self, query: str, values: Values, wait: bool) -> list[Any]:
        return self.rows(f"{query} FOR UPDATE{'' if wait else ' NOWAIT'}", values)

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
            with suppress(*_OUTAGES):
                self.rollback()
            raise

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        if self.info.transaction_status == TransactionStatus.IDLE:
            with self.atomically("BEGIN ISOLATION LEVEL REPEATABLE READ"):
                yield
        else:
            yield


class PostgresDatabase:
    is_local = False

    def __init__(self, url: str, timeout: float) -> None:
        self._timeout = timeout
        options: dict[str, Any] = {"autocommit": True, "cursor_factory": psycopg.RawCursor, **_NETWORK}
        try:
            PostgresConnection.connect(url, **options).close()  # The pool would hide the cause behind a timeout.
        except psycopg.Error as error:
            raise Unavailable("database_unavailable", f"Cannot connect to DATABASE_URL: {error}") from error
        self._pool = ConnectionPool(
            url,
            connection_class=PostgresConnection,
            kwargs=options,
            min_size=1,
            max_size=CONNECTIONS,
            timeout=min(timeout, POOL_SECONDS),
            reconnect_timeout=POOL_SECONDS,  # It then starts anew, so its waits between tries stay short.
            configure=lambda connection: connection.limit_time(timeout),
            open=True,
        )
        self._writers = ThreadPoolExecutor(WRITERS, "writer")

    @contextmanager
    def connect(self) -> Iterator[PostgresConnection]:
        try:
            connection = self._pool.getconn()
            try:
                yield connection
            finally:
                broken = connection.broken
                self._pool.putconn(connection)
                if broken:
                    self._pool.check()  # After a restart all are dead: do not let each fail a request of its own.
        except _OUTAGES as error:
            if isinstance(error, CONTENTION):
                raise
            raise _unavailable(error) from error

    def connect_scratch(self) -> AbstractContextManager[Sql]:
        return self.connect()

    def submit(self, job: Callable[[Sql], T]) -> Future[T]:
        return self._writers.submit(self._transact, job)

    def maintain(self, job: Callable[[Sql], T]) -> T:
        def alone(sql: Sql) -> T:
            sql.take_time()
            sql.run("SELECT pg_advisory_xact_lock(?)", [MAINTENANCE_LOCK])
            return job(sql)

        return self._transact(alone)

    def scrub(self) -> None:
        """A rewrite stops everyone who uses the table, so a large one is only vacuumed."""
        listing = (
            "SELECT oid::regclass::text, pg_total_relation_size(oid) FROM pg_class "
            "WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace AND pg_relation_size(oid) > 0"
        )
        with self.connect() as sql:
            sql.run("SET lock_timeout = '2s'")
            sql.limit_time(0)
            try:
                for table, size in sql.rows(listing):
                    sql.run(f"VACUUM ({'FULL, ' if size < LARGEST_REWRITE else ''}ANALYZE) {table}")
            except CONTENTION:
                raise scrub_delayed() from None
            finally:
                sql.run("RESET lock_timeout")
                sql.limit_time(self._timeout)

    def close(self) -> None:
        self._writers.shutdown()
        self._pool.close()

    def _transact(self, job: Callable[[Sql], T]) -> T:
        for _ in range(MOST_ATTEMPTS):
            with suppress(*CONTENTION), self.connect() as sql, sql.atomically():
                return job(sql)
        raise Unavailable("database_busy", "Other writers kept getting in the way. Try again.", retry_after=1)
