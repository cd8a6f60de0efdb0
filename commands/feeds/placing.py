"""Gives positions to the events that have none. Any number of processes may do so at once."""

import heapq
from collections.abc import Iterator
from functools import partial
from itertools import groupby, islice
from operator import attrgetter

from attestary.commands.ports.store import Store
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.feeds.feed import Feed, Run, feed_trail
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader
from attestary.projections.feeds.positions import Backlog, backlog_of

RUNS_IN_A_CHANGE = 500  # So that other writers get their turns.
HEADERS_IN_MEMORY = 20_000


def catch_up(store: Store, workspace_id: str) -> int:
    """Places all that had committed when it was called, and gives the feed's length."""
    backlog = backlog_of(store.reader, workspace_id)
    wanted = {run.trail: run.end for run in backlog.runs}
    while any(run.start < wanted.get(run.trail, 0) for run in backlog.runs):
        if _place(store, workspace_id, backlog):
            return backlog.length + sum(run.count for run in backlog.runs)
        backlog = backlog_of(store.reader, workspace_id)
    return backlog.length


def _place(store: Store, workspace_id: str, backlog: Backlog) -> bool:
    """False if another process came between."""
    length, ordered = backlog.length, _in_time_order(store.reader, backlog.runs)
    while runs := list(islice(ordered, RUNS_IN_A_CHANGE)):
        if not store.change(SYSTEM, partial(_record, workspace_id, runs, length)):
            return False
        length += sum(run.count for run in runs)
    return True


def _record(workspace_id: str, runs: list[Run], after: int, work: Work) -> bool:
    return work.load(Feed, feed_trail(workspace_id)).place(runs, after=after)


def _in_time_order(reader: Reader, runs: list[Run]) -> Iterator[Run]:
    if len(runs) == 1:
        yield from runs
        return
    page = max(8, HEADERS_IN_MEMORY // len(runs))
    merged = heapq.merge(*(_headers(reader, run, page) for run in runs), key=attrgetter("time", "trail"))
    for trail, headers in groupby(merged, attrgetter("trail")):
        indexes = [header.index for header in headers]
        yield Run(trail, start=indexes[0], count=len(indexes))


def _headers(reader: Reader, run: Run, page: int) -> Iterator[Header]:
    for start in range(run.start, run.end, page):
        yield from reader.trail_headers(run.trail, start - 1, min(page, run.end - start))
