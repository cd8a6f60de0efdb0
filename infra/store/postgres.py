"""PostgreSQL: each job is a transaction of its own, on a pooled connection."""

from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from typing import Any

import psycopg
from psycopg import errors
from psycopg_pool import ConnectionPool

from attestary.domain.errors import Unavailable
from attestary.infra.store.database import Contended, Sql, T, scrub_delayed
from attestary.infra.store.postgres_connection import OUTAGES, PostgresConnection
from attestary.infra.store.postgres_rewrite import can_be_swapped, copy_and_swap, drop_leftovers, note_changes
from attestary.infra.store.postgres_statistics import hide_text_columns
from attestary.infra.thread_pool import ThreadPool

CONNECTIONS = 16
MOST_ATTEMPTS = 12
LARGEST_REWRITE = 256 * 2**20
POOL_SECONDS = 5
_NETWORK = {"connect_timeout": 10, "keepalives_idle": 15, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
MAINTENANCE_LOCK = 0x617474657374
CONTENTION = (
    Contended,
    errors.UniqueViolation,
    errors.LockNotAvailable,
    errors.DeadlockDetected,
    errors.DivisionByZero,  # From `expect_row`.
)
_SIZES = """SELECT oid::regclass::text, pg_total_relation_size(oid) FROM pg_class
WHERE relname::text = ANY(?) AND relnamespace = current_schema()::regnamespace AND pg_relation_size(oid) > 0
ORDER BY relname"""


def _rewrite_step(sql: PostgresConnection, step: Callable[[Sql], None]) -> None:
    """Alone among jobs that change the schema. The limit on idling stays, so that a frozen host lets go."""
    with sql.atomically():
        sql.run("SET LOCAL statement_timeout = 0")
        sql.run("SELECT pg_advisory_xact_lock(?)", [MAINTENANCE_LOCK])
        step(sql)


def _unavailable(error: Exception) -> Unavailable:
    """The driver's own words name hosts and users, so they go to the log as the cause and not to the client."""
    return Unavailable("database_unavailable", f"The database cannot be used ({type(error).__name__}).", retry_after=2)


class PostgresDatabase:
    is_local = False
    dialect = PostgresConnection.dialect
    one_of = staticmethod(PostgresConnection.one_of)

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
        self._writers = ThreadPool("writer", regulars=2, spares=6)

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
        except OUTAGES as error:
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

    def scrub(self, tables: Collection[str]) -> None:
        """A rewrite costs as much as its table is large, so a very large one is only vacuumed."""
        try:
            with self.connect() as sql:
                _rewrite_step(sql, drop_leftovers)
                for table, size in sql.rows(_SIZES, [list(tables)]):
                    if size < LARGEST_REWRITE and can_be_swapped(sql, table):
                        _rewrite_step(sql, partial(note_changes, table=table))
                        _rewrite_step(sql, partial(copy_and_swap, table=table))
                    else:
                        self._vacuum(sql, table, full=size < LARGEST_REWRITE)
        except CONTENTION:
            raise scrub_delayed() from None

    def hide_from_planner(self, sql: Sql, tables: Collection[str]) -> None:
        hide_text_columns(sql, tables)

    def close(self) -> None:
        self._writers.close()
        self._pool.close()

    def _vacuum(self, sql: PostgresConnection, table: str, *, full: bool) -> None:
        sql.run("SET lock_timeout = '2s'")
        sql.limit_time(0)
        try:
            sql.run(f"VACUUM {'FULL' if full else ''} {table}")
        finally:
            sql.run("RESET lock_timeout")
            sql.limit_time(self._timeout)

    def _transact(self, job: Callable[[Sql], T]) -> T:
        for _ in range(MOST_ATTEMPTS):
            with suppress(*CONTENTION), self.connect() as sql, sql.atomically():
                return job(sql)
        raise Unavailable("database_busy", "Other writers kept getting in the way. Try again.", retry_after=1)
