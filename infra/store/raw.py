"""The log as it is stored, for those who copy or check it without reading its events."""

from collections.abc import Iterator
from typing import NamedTuple

from attestary.infra.store.database import Sql

PAGE = 1000
PAGE_BYTES = 8 * 2**20


class StoredEvent(NamedTuple):
    trail: str
    idx: int
    stream: str
    version: int
    actor: str
    change: str
    subtrees: bytes
    header: str
    salt: bytes | None
    payload: str | None
    secret: str | None


COLUMNS = ", ".join(StoredEvent._fields)


def stored_page(sql: Sql, trail: str, start: int, end: int) -> list[StoredEvent]:
    """The next events from `start`, and before `end`: as many as fit the page, and one at least if there is one."""
    sizes = "SELECT idx, length(payload) FROM events WHERE trail = ? AND idx >= ? AND idx < ? ORDER BY idx LIMIT ?"
    total, last = 0, start
    for last, size in sql.rows(sizes, [trail, start, end, PAGE]):  # noqa: B007
        if (total := total + (size or 0)) > PAGE_BYTES:
            break
    query = f"SELECT {COLUMNS} FROM events WHERE trail = ? AND idx >= ? AND idx <= ? AND idx < ? ORDER BY idx"
    return list(map(StoredEvent._make, sql.rows(query, [trail, start, last, end])))


def stored_events(sql: Sql, trail: str) -> Iterator[StoredEvent]:
    start = -(2**62)
    while page := stored_page(sql, trail, start, 2**62):
        yield from page
        start = page[-1].idx + 1


def trail_ids(sql: Sql) -> Iterator[str]:
    """From both tables, so that a trail that is missing from either is noticed."""
    query = (
        "SELECT min(next) FROM (SELECT min(id) AS next FROM trails WHERE id > ? "
        "UNION ALL SELECT min(trail) FROM events WHERE trail > ?) AS both_tables"
    )
    trail = ""
    while (trail := sql.rows(query, [trail, trail])[0][0]) is not None:
        yield trail
