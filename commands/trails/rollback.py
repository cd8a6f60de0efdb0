"""Takes back what one actor did, a change at a time, newest first."""

from collections.abc import Collection, Iterator
from contextlib import nullcontext

from msgspec import UNSET, Struct, UnsetType, field

from attestary.commands.ports.work import Work
from attestary.commands.trails.undo import Histories, UndoRights, undo_change
from attestary.domain.errors import Refusal, Unavailable
from attestary.domain.log.event import Event
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader
from attestary.domain.log.undo import Step

MOST_CHANGES = 2000
PAGE = 2000


class Obstacle(Struct):
    change: str
    reason: str


class Rollback(Struct, rename="camel"):
    undone: list[str] = field(default_factory=list)
    conflicts: list[Obstacle] = field(default_factory=list)
    more: bool = False  # It stopped at its limit. Call again to go on.
    cancelled_jobs: list[str] | UnsetType = UNSET


def changes_by(reader: Reader, trails: Collection[str], actor: str, since: str) -> list[Header]:
    """A header of each change, newest first. One that only did bookkeeping is left out."""
    found: dict[str, Header] = {}
    kept: dict[str, Header] = {}  # An undo leaves no mark beside a charge, so another event of its change is better.
    for trail in trails:
        for event in _events(reader, trail, actor):
            if event.header.time >= since:
                (kept if event.KEPT else found).setdefault(event.header.change, event.header)
    return sorted((kept | found).values(), key=lambda header: header.time, reverse=True)


def roll_back(work: Work, rights: UndoRights, changes: list[Header], is_rehearsal: bool) -> Rollback:
    """Each undo is a change of its own, so that each can be redone. They commit together."""
    outcome, histories, wanted = Rollback(), Histories(), {header.change for header in changes}
    oldest = {header.trail: header.index for header in changes}
    for trail in sorted(oldest):
        work.lock(trail)
    standing = [
        header
        for header in changes
        if _stands(histories.since(work, header.trail, oldest[header.trail]).steps[header.change], wanted)
    ]
    with work.rehearsal() if is_rehearsal else nullcontext():
        for header in standing:
            if len(outcome.undone) == MOST_CHANGES:
                outcome.more = True
                break
            try:
                with work.another_change() as one:
                    undo_change(one, rights, header.trail, header.change, histories)
            except Unavailable:
                raise
            except Refusal as refusal:
                outcome.conflicts.append(Obstacle(header.change, refusal.message))
            else:
                outcome.undone.append(header.change)
    return outcome


def _stands(step: Step, wanted: set[str]) -> bool:
    """Not if anyone has undone it, or if it only cancels another of the actor's own changes."""
    run, earliest = 1, step
    while earliest.undoes and earliest.undoes.change in wanted:
        run, earliest = run + 1, earliest.undoes
    return step.undone_by is None and run % 2 == 1


def _events(reader: Reader, trail: str, actor: str) -> Iterator[Event]:
    after = -1
    while page := reader.entries(trail, after, PAGE, actor):
        yield from (event for _, event in page if event and event.KEPT != "")
        after = page[-1].header.index
