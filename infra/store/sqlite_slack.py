"""Zeroes the unused middle of SQLite's pages, without rewriting the database.

Secure deletion zeroes a row where it lies. But when SQLite packs a page anew, earlier copies of its rows stay in the
gap between the cell pointers and the cells, where no SQL reaches. SQLite never reads that gap ("B-tree Pages" in its
file format), so it can be zeroed in the file whenever no checkpoint may be writing there.
"""

import os
import struct
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from attestary.infra.store.database import Sql, scrub_delayed

PAGES_IN_A_READ = 256
PAGES_IN_A_TURN = 256  # Writers wait for one turn.
PATIENCE_SECONDS = 30

_HEADER_SIZES = {2: 12, 5: 12, 10: 8, 13: 8}  # By a B-tree page's first byte.
_FILE_HEADER_SIZE = 100
# Any other page is all zeros or starts with a page number, whose first byte is 0 in a file of up to this many pages.
_MOST_PAGES = 2**24

# Closing any descriptor of a file drops the locks that SQLite holds on it in this process. So these stay open.
_descriptors: dict[tuple[int, int], int] = {}


def wipe_slack(sql: Sql, path: Path, write_lock: AbstractContextManager[object]) -> None:
    """When it returns, neither the file nor its journal holds anything that was deleted before it began."""
    [(page_size,)], [(pages,)] = sql.rows("PRAGMA page_size"), sql.rows("PRAGMA page_count")
    is_too_large = pages >= _MOST_PAGES
    if is_too_large:
        with write_lock:
            sql.run("VACUUM")
    with _journal_emptied(sql, path, write_lock):
        file = _descriptor(path)
    stale = [] if is_too_large else list(_pages_with_slack(file, page_size))
    for start in range(0, len(stale), PAGES_IN_A_TURN):
        with _journal_emptied(sql, path, write_lock):
            for offset in stale[start : start + PAGES_IN_A_TURN]:
                if gap := _gap_of(os.pread(file, page_size, offset), is_first=offset == 0):
                    os.pwrite(file, bytes(len(gap)), offset + gap.start)
            # Any commit makes the other connections drop their cached pages, which they might write back.
            [(version,)] = sql.rows("PRAGMA user_version")
            sql.run(f"PRAGMA user_version = {version}")
        os.fsync(file)


@contextmanager
def _journal_emptied(sql: Sql, path: Path, write_lock: AbstractContextManager[object]) -> Iterator[None]:
    """A write transaction in which the file has every page's latest version, so no checkpoint has work to do.

    A long reader holds the journal. Writers get their turns while it is waited for.
    """
    deadline, journal = time.monotonic() + PATIENCE_SECONDS, path.with_name(f"{path.name}-wal")
    while time.monotonic() < deadline:
        sql.rows("PRAGMA wal_checkpoint(PASSIVE)")  # Most of the copying, while writers go on.
        with write_lock:
            _truncate_journal(sql)
            with sql.atomically("BEGIN IMMEDIATE"):
                if journal.stat().st_size == 0:
                    yield
                    return
        time.sleep(0.05)
    raise scrub_delayed()


def _truncate_journal(sql: Sql) -> None:
    [(usual,)] = sql.rows("PRAGMA busy_timeout")
    sql.rows("PRAGMA busy_timeout = 10")
    try:
        sql.rows("PRAGMA wal_checkpoint(TRUNCATE)")
    finally:
        sql.rows(f"PRAGMA busy_timeout = {usual}")


def _pages_with_slack(file: int, page_size: int) -> Iterator[int]:
    """The offsets of those whose gap is not all zeros. It takes no lock, so each is looked at again before a write."""
    offset, zeros = 0, bytes(page_size)
    while chunk := os.pread(file, PAGES_IN_A_READ * page_size, offset):
        for start in range(0, len(chunk) - page_size + 1, page_size):
            page = chunk[start : start + page_size]
            gap = _gap_of(page, is_first=offset + start == 0)
            if page[gap.start : gap.stop] != zeros[: len(gap)]:
                yield offset + start
        offset += len(chunk)


def _gap_of(page: bytes, *, is_first: bool) -> range:
    """Empty for a page that is no B-tree's."""
    start = _FILE_HEADER_SIZE if is_first else 0
    if not page or page[start] not in _HEADER_SIZES:
        return range(0)
    cells, first_cell = struct.unpack_from(">HH", page, start + 3)
    return range(start + _HEADER_SIZES[page[start]] + 2 * cells, first_cell or 65536)


def _descriptor(path: Path) -> int:
    status = path.stat()
    if (identity := (status.st_dev, status.st_ino)) not in _descriptors:
        _descriptors[identity] = os.open(path, os.O_RDWR)
    return _descriptors[identity]
