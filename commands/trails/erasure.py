from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from attestary.commands.ports.work import Work
from attestary.domain.log.aggregate import AGGREGATE_TYPES
from attestary.domain.workspaces.workspace import Workspace

STREAMS_IN_AN_EVENT = 500


class Doomed(NamedTuple):
    trails: list[str]  # These go whole, but for what must outlive its owner.
    streams: list[str]  # These lie in other trails.
    memberships: list[tuple[str, str]]  # A workspace that stays, and the account that leaves it.


def erase(work: Work, doomed: Doomed) -> int:
    """Gives the number of streams erased."""
    wanted: defaultdict[str, set[str]] = defaultdict(set)
    for stream in doomed.streams:
        wanted[stream.split(":")[1]].add(stream)
    for trail in sorted({*doomed.trails, *wanted, *(workspace_id for workspace_id, _ in doomed.memberships)}):
        work.lock(trail)
    for workspace_id, account_id in doomed.memberships:
        work.load(Workspace, workspace_id).remove_member(account_id)
    for trail in doomed.trails:
        wanted[trail].update(work.live_streams(trail))
    return sum(_erase_streams(work, trail, streams) for trail, streams in wanted.items())


def _erase_streams(work: Work, trail: str, streams: Collection[str]) -> int:
    erasable = sorted(stream for stream in streams if _is_erasable(stream.partition(":")[0]))
    for start in range(0, len(erasable), STREAMS_IN_AN_EVENT):
        work.erase(trail, erasable[start : start + STREAMS_IN_AN_EVENT])
    return len(erasable)


def _is_erasable(kind: str) -> bool:
    """The record of an earlier erasure is no aggregate's."""
    return kind in AGGREGATE_TYPES and not AGGREGATE_TYPES[kind].OUTLIVES_ERASURE
