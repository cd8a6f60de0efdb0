from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Future
from typing import Any

from attestary.commands.ports.followers import Follower
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Refusal, Unavailable
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import ReadModel, topics_of
from attestary.infra.leases import ScratchLeases
from attestary.infra.settings import Settings
from attestary.infra.store.borrowing import BorrowedSql
from attestary.infra.store.caches import Cache
from attestary.infra.store.database import Database, Sql, T
from attestary.infra.store.erasure import tables_fed_by
from attestary.infra.store.heads import KnownHeads
from attestary.infra.store.personal_streams import personal_streams
from attestary.infra.store.planning import PlannedWork
from attestary.infra.store.projector import by_topic
from attestary.infra.store.reader import StoreReader
from attestary.infra.store.replay import Difference, compare, rebuild, rebuild_stale
from attestary.infra.store.schema import OWN_TABLES, prepare_schema
from attestary.infra.store.scratch import StoredScratch
from attestary.infra.store.sqlite import SqliteDatabase
from attestary.infra.store.tables import table_of
from attestary.infra.store.work import SharedState, StorePlan, StoreWork, WantedLocks, next_number


def open_database(settings: Settings) -> Database:
    database = _connect(settings)
    try:
        database.maintain(prepare_schema)
    except Refusal:
        database.close()
        raise
    return database


def _connect(settings: Settings) -> Database:
    if not settings.database_url:
        return SqliteDatabase(settings.data_folder())
    try:
        from attestary.infra.store.postgres import PostgresDatabase
    except ImportError as error:
        raise Unavailable("no_driver", "DATABASE_URL needs psycopg: install the `postgres` extra.") from error
    return PostgresDatabase(settings.database_url, settings.database_timeout)


class Store:
    """The log and its read models."""

    def __init__(
        self,
        database: Database,
        models: Sequence[ReadModel[Any]],
        followers: Sequence[Follower],
        caches: Sequence[Cache] = (),
        check_caller: Callable[[StoreWork, Caller], None] = lambda _work, _caller: None,
    ) -> None:
        """`check_caller` begins every change. It refuses a caller whose credential has ended since it was checked."""
        self.database = database
        self.sql = BorrowedSql(database)
        self.reader = StoreReader(self.sql)
        self.leases = ScratchLeases(StoredScratch(database))
        self.has_one_writer = database.is_local
        self._check_caller = check_caller
        self._tables = [table_of(model) for model in (*models, personal_streams())]
        followers_by_topic = defaultdict(list)
        for follower in followers:
            for topic in topics_of(follower.follows):
                followers_by_topic[topic].append(follower)
        self._shared = SharedState(
            tables=self._tables,
            tables_by_topic=by_topic(self._tables),
            followers_by_topic=dict(followers_by_topic),
            caches=caches,
            heads=None if database.is_local else KnownHeads(),
        )
        self._watchers: list[Callable[[list[Header]], None]] = []
        database.maintain(self._prepare)

    def watch(self, watcher: Callable[[list[Header]], None]) -> None:
        """It is told of each change of this process, after the commit. It runs on the writer, so it must not wait."""
        self._watchers.append(watcher)

    def read(self, query: Callable[[StoreReader], T]) -> T:
        """Kept for programs that call it. It is the same as passing `reader`."""
        return query(self.reader)

    def submit(self, caller: Caller, command: Callable[[StoreWork], T]) -> Future[T]:
        wanted = WantedLocks(may_guess=not self.database.is_local)
        headers: list[Header] = []

        def attempt(sql: Sql) -> T:
            work = StoreWork(sql, self._shared, caller, wanted)
            work.begin()
            try:
                self._check_caller(work, caller)
                result = command(work)
            except Refusal:
                work.release()
                raise
            finally:
                wanted.may_guess = False  # A second attempt asks.
            work.finish()
            headers[:] = work.headers
            return result

        def announce(done: Future[T]) -> None:
            if headers and not done.exception():
                for watcher in self._watchers:
                    watcher(headers)

        future = self.database.submit(attempt)
        future.add_done_callback(announce)
        return future

    def change(self, caller: Caller, command: Callable[[StoreWork], T]) -> T:
        return self.submit(caller, command).result()

    def plan(self, caller: Caller, command: Callable[[StoreWork], T]) -> StorePlan[T]:
        with self.database.connect() as sql, sql.snapshot():
            work = PlannedWork(sql, self._shared, caller, lambda: self.database.submit(next_number).result())
            try:
                self._check_caller(work, caller)
                return work.plan(command(work))
            except Refusal:
                work.release()
                raise

    def replay(self) -> int:
        return self.database.maintain(lambda sql: rebuild(sql, self._tables))

    def check_replay(self) -> tuple[int, list[Difference]]:
        with self.database.connect() as sql:
            return compare(sql, self._tables)

    def scrub(self, streams: Collection[str] | None = None, scratch_too: bool = True) -> None:
        """Leaves no byte of these erased streams in the database's files, or with none, of anything deleted."""
        if streams is None:
            views = {table.name for table in self._tables}
        else:
            views = tables_fed_by(self.sql, self._shared.tables_by_topic, streams)
        cached = {table for cache in self._shared.caches for table in cache.tables}
        self.database.scrub({"events", "snapshots", "replies", *views, *cached, *(["scratch"] if scratch_too else [])})

    def _prepare(self, sql: Sql) -> None:
        for cache in self._shared.caches:
            cache.create(sql)
        rebuild_stale(sql, self._tables)
        cached = (table for cache in self._shared.caches for table in cache.tables)
        self.database.hide_from_planner(sql, [*OWN_TABLES, *cached, *(table.name for table in self._tables)])
