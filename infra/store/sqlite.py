"""SQLite: a connection for each reading thread, and one writer that commits waiting jobs together."""

import sqlite3
import threading
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Future
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import Any

import orjson

from attestary.domain.errors import Unavailable
from attestary.infra.store.database import Sql, T, Values, Writes
from attestary.infra.store.file_lock import FileLock
from attestary.infra.store.sqlite_slack import wipe_slack

FILE_NAME = "attestary.db"
OLDEST_SQLITE = (3, 35)  # The first with RETURNING.
MOST_JOBS_IN_A_COMMIT = 64
WRITER_CACHE_KB = 16_384
BUSY_SECONDS = 30
WRITTEN_SECURELY = 1  # As the file's `user_version`.
DIALECT = {
    "name": "sqlite",
    "blob": "BLOB",
    "text": "TEXT",
    "keyed": "WITHOUT ROWID",
    "unlogged": "",
    "event_type": "json_extract(header, '$.type')",
    "event_undoes": "json_extract(header, '$.undoes')",
    "position": "instr",
    "store_moment": "SELECT max(rowid) FROM events",
    "has_relation": "SELECT 1 FROM sqlite_master WHERE name = ?",
    "create_numbers": "CREATE TABLE numbers AS SELECT 0 AS last",
    "next_number": "UPDATE numbers SET last = last + 1 RETURNING last",
    "last_number": "SELECT last FROM numbers",
    "set_number": "UPDATE numbers SET last = ?",
}

Job = tuple[Callable[[Sql], Any], Future[Any]]


def _unavailable(error: Exception) -> Unavailable:
    return Unavailable("database_unavailable", f"The database cannot be used: {error}.", retry_after=2)


class SqliteConnection:
    dialect: Mapping[str, str] = DIALECT

    def __init__(self, path: Path | str, durable: bool) -> None:
        self._connection = sqlite3.connect(path, timeout=BUSY_SECONDS, isolation_level=None, cached_statements=512)
        self.run(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
        self.run("PRAGMA secure_delete = ON")  # It zeroes what is freed. `scrub` sees to the copies that this misses.
        self.run("PRAGMA wal_autocheckpoint = 4000")  # A busy page is then copied back once for many commits.

    def __enter__(self) -> "SqliteConnection":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, sqlite3.OperationalError):
            raise _unavailable(error) from error

    def close(self) -> None:
        self._connection.close()

    def run(self, statement: str, values: Values = ()) -> int:
        return self._connection.execute(statement, values).rowcount

    def rows(self, query: str, values: Values = ()) -> list[Any]:
        return self._connection.execute(query, values).fetchall()

    def write(self, writes: Writes) -> None:
        for statement, rows in writes.items():
            self._connection.executemany(statement, rows)

    @staticmethod
    def one_of(column: str, values: Collection[str] | Collection[int]) -> tuple[str, Any]:
        return f"{column} IN (SELECT value FROM json_each(?))", orjson.dumps([*values]).decode()

    def lock_row(self, query: str, values: Values, wait: bool) -> list[Any]:
        return self.rows(query, values)

    def lock_name(self, name: str, *, shared: bool, wait: bool) -> None:
        """A writer already has the whole database."""

    def lock_table(self, table: str) -> None:
        """A writer already has the whole database."""

    def take_time(self) -> None:
        """SQLite has no time limits."""

    @contextmanager
    def atomically(self, begin: str = "BEGIN") -> Iterator[None]:
        self.run(begin)
        try:
            yield
            self.run("COMMIT")
        finally:
            self._connection.rollback()

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        if self._connection.in_transaction:
            yield
        else:
            with self.atomically():
                yield


class SqliteDatabase:
    is_local = True
    dialect = SqliteConnection.dialect
    one_of = staticmethod(SqliteConnection.one_of)

    def __init__(self, folder: Path) -> None:
        if sqlite3.sqlite_version_info < OLDEST_SQLITE:
            raise Unavailable(
                "old_sqlite",
                f"This Python has SQLite {sqlite3.sqlite_version}, and Attestary needs 3.35 or later. "
                "Use a newer Python or SQLite, or set DATABASE_URL to use PostgreSQL.",
            )
        self._path = folder / FILE_NAME
        self._scratch_path = folder / "scratch.db"
        self._threads = threading.local()
        self._write_lock = FileLock(folder)
        self._jobs: SimpleQueue[Job | None] = SimpleQueue()
        try:
            with self._write_lock:
                for connection in self.connect(), self.connect_scratch():
                    with connection as sql:
                        sql.rows("PRAGMA journal_mode = WAL")
        except sqlite3.DatabaseError as error:
            raise _unavailable(error) from error
        with suppress(Unavailable):  # With no room for a second copy now, the first erasure does it.
            self._rewrite_once()
        self._writer = threading.Thread(target=self._write_until_closed, name="writer", daemon=True)
        self._writer.start()

    def connect(self) -> AbstractContextManager[SqliteConnection]:
        return self._connection("store", self._path, durable=True)

    def connect_scratch(self) -> AbstractContextManager[Sql]:
        return self._connection("scratch", self._scratch_path, durable=False)

    def submit(self, job: Callable[[Sql], T]) -> Future[T]:
        future: Future[T] = Future()
        self._jobs.put((job, future))
        return future

    def maintain(self, job: Callable[[Sql], T]) -> T:
        return self.submit(job).result()

    def scrub(self, tables: Collection[str]) -> None:
        """A page does not say whose it is, so all are looked at."""
        self._rewrite_once()
        with closing(FileLock(self._path.parent)) as write_lock:
            with self.connect() as sql:
                wipe_slack(sql, self._path, write_lock)
            if "scratch" in tables:
                with self.connect_scratch() as sql:
                    wipe_slack(sql, self._scratch_path, nullcontext())

    def hide_from_planner(self, sql: Sql, tables: Collection[str]) -> None:
        """SQLite gathers no statistics unless it is asked to."""

    def close(self) -> None:
        self._jobs.put(None)
        self._writer.join()
        self._write_lock.close()

    def _rewrite_once(self) -> None:
        """A file that was written without secure deletion may hold old bytes anywhere."""
        for connection in self.connect(), self.connect_scratch():
            with connection as sql:
                if sql.rows("PRAGMA user_version") == [(0,)]:
                    with closing(FileLock(self._path.parent)) as write_lock, write_lock:
                        sql.run("VACUUM")
                        sql.run(f"PRAGMA user_version = {WRITTEN_SECURELY}")

    def _connection(self, name: str, path: Path, durable: bool) -> SqliteConnection:
        own = vars(self._threads)
        if name not in own:
            own[name] = SqliteConnection(path, durable)
        connection: SqliteConnection = own[name]
        return connection

    def _write_until_closed(self) -> None:
        with suppress(Unavailable), self.connect() as sql:
            sql.run(f"PRAGMA cache_size = -{WRITER_CACHE_KB}")
        while first := self._jobs.get():
            jobs = [first]
            try:
                with self._write_lock, self.connect() as sql, sql.atomically("BEGIN IMMEDIATE"):
                    self._take_waiting(jobs)
                    outcomes = [_attempt(sql, job, is_first=job is first) for job in jobs]
            except Exception as error:
                outcomes = [partial(future.set_exception, error) for _, future in jobs if not future.cancelled()]
            for announce in filter(None, outcomes):
                announce()

    def _take_waiting(self, jobs: list[Job]) -> None:
        while len(jobs) < MOST_JOBS_IN_A_COMMIT and not self._jobs.empty():
            if (job := self._jobs.get()) is None:
                self._jobs.put(None)
                return
            jobs.append(job)


def _attempt(sql: Sql, job: Job, *, is_first: bool) -> Callable[[], None] | None:
    """Run one job of a shared transaction. Its outcome is announced only after the commit.

    A savepoint copies each page that is written, so the first job, with nothing before it to keep, has none.
    """
    function, future = job
    if not future.set_running_or_notify_cancel():
        return None
    if not is_first:
        sql.run("SAVEPOINT job")
    try:
        outcome = partial(future.set_result, function(sql))
    except sqlite3.OperationalError:
        raise  # A full disk, say. SQLite may have rolled back the whole transaction.
    except Exception as error:
        for statement in ("ROLLBACK", "BEGIN IMMEDIATE") if is_first else ("ROLLBACK TO job",):
            sql.run(statement)
        outcome = partial(future.set_exception, error)
    if not is_first:
        sql.run("RELEASE job")
    return outcome
