"""Rebuilds read models from the log, in place or beside the live ones."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from attestary.infra.store.codec import ENTRY_COLUMNS, decode_event, decode_header
from attestary.infra.store.database import Sql
from attestary.infra.store.projector import Projector, by_topic
from attestary.infra.store.tables import Table

PAGE = 500
MOST_DIFFERENCES_SHOWN = 10


class Difference(NamedTuple):
    model: str
    stream: str
    key: str


class _ReplayProjector(Projector):
    """The tables began empty, so they hold rows of a trail only if a page ended in it."""

    __slots__ = ("partly_written",)

    partly_written: str

    def stored_row(self, table: Table[Any], stream: str, key: str) -> Any:
        return super().stored_row(table, stream, key) if stream.split(":")[1] == self.partly_written else None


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
    projector = _ReplayProjector(sql, by_topic(tables))
    query = f"SELECT {ENTRY_COLUMNS}, trail, idx FROM events WHERE (trail, idx) > (?, ?) ORDER BY trail, idx LIMIT ?"
    count, cursor = 0, ("", 0)
    while page := sql.rows(query, [*cursor, PAGE]):
        projector.partly_written = cursor[0]
        for header, payload, secret, _, _ in page:
            if payload is not None:
                projector.project(decode_event(decode_header(header), payload, secret))
        sql.write(projector.drain())
        count, cursor = count + len(page), page[-1][-2:]
    return count
