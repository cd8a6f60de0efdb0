"""Rebuilds read models from the log, in place or beside the live ones."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from operator import itemgetter
from typing import Any, NamedTuple

from attestary.infra.store.codec import ENTRY_COLUMNS, decode_event, decode_header
from attestary.infra.store.database import Sql, Writes
from attestary.infra.store.projector import Projector, TablesByTopic, by_topic
from attestary.infra.store.tables import Table

EVENTS_IN_A_READ = 250
EVENTS_IN_A_PAGE = 2500
LARGEST_PAGE = 8 * 2**20  # Of payloads.
MOST_DIFFERENCES_SHOWN = 10

_trail_of = itemgetter(-2)


class Difference(NamedTuple):
    model: str
    stream: str
    key: str


class _WritingBehind:
    """Writes on another thread, so that the database and the projections work at once. A read waits for the writes."""

    def __init__(self, sql: Sql, thread: ThreadPoolExecutor) -> None:
        self._sql = sql
        self._thread = thread
        self._under_way: Future[None] | None = None

    def settled(self) -> Sql:
        if self._under_way:
            self._under_way.result()
        return self._sql

    def write(self, writes: Writes) -> None:
        self._under_way = self._thread.submit(self.settled().write, writes)


class _ReplayProjector(Projector):
    """The tables began empty, so they hold rows of a trail only if that trail has been written in part."""

    __slots__ = ("_database", "partly_written")

    def __init__(self, database: _WritingBehind, tables: TablesByTopic) -> None:
        super().__init__(database.settled(), tables)
        self._database = database
        self.partly_written = ""

    def stored_row(self, table: Table[Any], stream: str, key: str) -> Any:
        if stream.split(":")[1] != self.partly_written:
            return None
        return table.get(self._database.settled(), stream, key)


def rebuild_stale(sql: Sql, tables: Sequence[Table[Any]]) -> None:
    """Build the read models that are new, or that a release has changed."""
    stored = dict(sql.rows("SELECT name, shape FROM read_models"))
    stale = [table for table in tables if stored.get(table.model.name) != table.shape]
    if not stale:
        return
    sql.lock_table("trails")
    for table in stale:
        sql.run(f"DROP TABLE IF EXISTS {table.name}")
        sql.run("DELETE FROM read_models WHERE name = ?", [table.model.name])
        sql.run("INSERT INTO read_models VALUES (?, ?)", [table.model.name, table.shape])
    rebuild(sql, stale)


def rebuild(sql: Sql, tables: Sequence[Table[Any]]) -> int:
    """Writers wait; readers see the old rows until the commit. Gives the number of events read."""
    sql.lock_table("trails")
    sql.run("DELETE FROM snapshots")
    for table in tables:
        table.create(sql)
        sql.run(f"DELETE FROM {table.name}")
    return _project_log(sql, tables)


def compare(sql: Sql, tables: Sequence[Table[Any]]) -> tuple[int, list[Difference]]:
    """Rebuild into temporary tables from one moment of the log, while writers go on."""
    shadows = [Table(table.model, f"shadow_{table.model.name}") for table in tables]
    differences = []
    with sql.snapshot():
        sql.take_time()
        for shadow in shadows:
            shadow.create(sql, temporary=True)
        count = _project_log(sql, shadows)
        for live, shadow in zip(tables, shadows, strict=True):
            places = _only_in(sql, live.name, shadow.name) | _only_in(sql, shadow.name, live.name)
            differences += [Difference(live.model.name, *place) for place in sorted(places)]
            sql.run(f"DROP TABLE {shadow.name}")
    return count, differences


def _only_in(sql: Sql, one: str, other: str) -> set[tuple[str, str]]:
    query = f"SELECT stream, key FROM (SELECT * FROM {one} EXCEPT SELECT * FROM {other}) AS only_here LIMIT ?"
    return set(sql.rows(query, [MOST_DIFFERENCES_SHOWN]))


def _project_log(sql: Sql, tables: Sequence[Table[Any]]) -> int:
    count = 0
    with ThreadPoolExecutor(1, "replay") as thread:
        database = _WritingBehind(sql, thread)
        projector = _ReplayProjector(database, by_topic(tables))
        writes: Writes = {}
        for page in _pages(database):
            database.write(writes)
            for header, payload, secret, _, _ in page:
                if payload is not None:
                    projector.project(decode_event(decode_header(header), payload, secret))
            writes, count = projector.drain(), count + len(page)
            projector.partly_written = _trail_of(page[-1])
        database.settled().write(writes)
    return count


def _pages(database: _WritingBehind) -> Iterator[list[Any]]:
    """Each ends where a trail does, unless one trail fills it."""
    query = f"SELECT {ENTRY_COLUMNS}, trail, idx FROM events WHERE (trail, idx) > (?, ?) ORDER BY trail, idx LIMIT ?"
    page: list[Any] = []
    cursor, size = ("", 0), 0
    while rows := database.settled().rows(query, [*cursor, EVENTS_IN_A_READ]):
        page += rows
        cursor, size = rows[-1][-2:], size + sum(len(row[1] or "") for row in rows)
        if len(page) >= EVENTS_IN_A_PAGE or size >= LARGEST_PAGE:
            end = next(place for place, row in enumerate(page) if _trail_of(row) == cursor[0]) or len(page)
            yield page[:end]
            page, size = page[end:], 0
    if page:
        yield page
