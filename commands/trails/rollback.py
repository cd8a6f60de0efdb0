"""Takes back what one actor did, a change at a time, newest first."""

from collections.abc import Collection, Iterator
from typing import cast

from msgspec import UNSET, Struct, UnsetType, field

from attestary.commands.context import Context
from attestary.commands.jobs.jobs import job_to_change
from attestary.commands.ports.trails import UndoRights
from attestary.commands.ports.work import Work
from attestary.commands.trails.undo import Histories, undo_change
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Conflict, Forbidden, Invalid, NotFound, Refusal, Unavailable
from attestary.domain.jobs.job import Job
from attestary.domain.log.event import Event
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader
from attestary.domain.log.undo import Step
from attestary.projections.accounts.actors import actors_of
from attestary.projections.history.blockers import blockers_in_words
from attestary.projections.jobs.jobs import JobRow, unfinished_jobs
from attestary.projections.trails.reach import readable_trails_within
from attestary.projections.trails.trails import require_readable, trails_of

MOST_CHANGES = 2000
PAGE = 2000


class Obstacle(Struct, rename="camel", omit_defaults=True):
    change: str
    reason: str
    blocked_by: str | None = None


class Rollback(Struct, rename="camel"):
    undone: list[str] = field(default_factory=list)
    conflicts: list[Obstacle] = field(default_factory=list)
    more: bool = False  # It stopped at its limit. Call again to go on.
    cancelled_jobs: list[str] | UnsetType = UNSET


class Preview(Struct, rename="camel"):
    """What a dry run said that it would do."""

    undone: list[str]
    cancelled_jobs: list[str] = field(default_factory=list)


def changes_by(reader: Reader, trails: Collection[str], actor: str, since: str) -> list[Header]:
    """A header of each change, newest first. One that only did bookkeeping is left out."""
    found: dict[str, Header] = {}
    kept: dict[str, Header] = {}  # An undo leaves no mark beside a charge, so another event of its change is better.
    for trail in trails:
        for event in _events(reader, trail, actor):
            if event.header.time >= since:
                (kept if event.KEPT else found).setdefault(event.header.change, event.header)
    return sorted((kept | found).values(), key=lambda header: header.time, reverse=True)


def roll_back_actor(
    context: Context,
    trail: str,
    *,
    actor: str,
    since: str,
    dry_run: bool,
    rights: UndoRights,
    preview: Preview | None = None,
) -> Rollback:
    """It also stops what the actor has queued, or a job would redo the actor's work afterwards."""
    reader = context.reader
    trails = _trails_to_cover(reader, context.caller, trail, actor)
    changes, queued = changes_by(reader, trails, actor, since), unfinished_jobs(reader, trails, actor, since)

    def step(work: Work) -> Rollback:
        cancelled, obstacles = _cancel_jobs(work, queued)
        outcome = _undo_each(work, rights, changes)
        outcome.cancelled_jobs = cancelled or UNSET
        outcome.conflicts += obstacles
        if preview not in (None, Preview(outcome.undone, cancelled)):
            message = "The rollback would no longer do what its preview showed, so nothing was done. Preview it again."
            raise Conflict("preview_outdated", message)
        _put_in_words(work, trail, outcome.conflicts)
        return outcome

    return context.rehearse(step) if dry_run else context.commit_planned(step)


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


def _trails_to_cover(reader: Reader, caller: Caller, trail: str, actor: str) -> list[str]:
    require_readable(reader, caller, trail)
    if caller.kind == "agent":
        raise Forbidden("person_required", "An agent cannot roll back. It can undo its changes one by one.")
    if actor.partition(":")[0] not in ("user", "key", "agent", "system", "anonymous"):
        raise Invalid("invalid_actor", "Name the actor as its events do: user:, key: or agent:, and an id.")
    if trail != caller.account_id:
        return [trail, *readable_trails_within(reader, caller, trail)]
    if actor not in actors_of(reader, caller.account_id):
        raise Forbidden("not_your_actor", "On your account's trail, the actor must be you, your key or your agent.")
    if actor.startswith("user:"):  # Elsewhere they could undo nothing.
        return [one.id for one in trails_of(reader, caller)]
    return reader.trails_written_by(actor)


def _cancel_jobs(work: Work, rows: list[JobRow]) -> tuple[list[str], list[Obstacle]]:
    """Gives the jobs that were cancelled, and for each of the others the change that queued it."""
    cancelled, obstacles = [], []
    for trail in sorted({row.trail for row in rows}):
        work.lock(trail)
    for row in rows:
        try:
            with work.another_change() as one:
                job_to_change(one, row).cancel()
        except (Forbidden, Invalid, NotFound) as refusal:
            if queued := work.stream_header(Job.stream(row.trail, row.id), 1):
                obstacles.append(Obstacle(queued.change, f"Its job {row.id} goes on. {refusal.message}"))
        else:
            cancelled.append(row.id)
    return cancelled, obstacles


def _undo_each(work: Work, rights: UndoRights, changes: list[Header]) -> Rollback:
    """Each undo is a change of its own, so that each can be redone. They commit together."""
    outcome, histories, wanted = Rollback(), Histories(), {header.change for header in changes}
    oldest = {header.trail: header.index for header in changes}
    for trail in sorted(oldest):
        work.lock(trail)
    steps = {trail: histories.since(work, trail, index).steps for trail, index in oldest.items()}
    for header in [header for header in changes if _stands(steps[header.trail][header.change], wanted)]:
        if len(outcome.undone) == MOST_CHANGES:
            outcome.more = True
            break
        try:
            with work.another_change() as one:
                undo_change(one, rights, header.trail, header.change, histories)
        except Unavailable:
            raise
        except Refusal as refusal:
            outcome.conflicts.append(
                Obstacle(header.change, refusal.message, cast("str | None", refusal.details.get("blockedBy")))
            )
        else:
            outcome.undone.append(header.change)
    return outcome


def _put_in_words(work: Work, trail: str, conflicts: list[Obstacle]) -> None:
    words = blockers_in_words(work, work.caller, trail, (one.blocked_by for one in conflicts if one.blocked_by))
    for one in conflicts:
        one.reason = words.get(one.blocked_by or "", one.reason)
