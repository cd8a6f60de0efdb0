from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.ports.trails import UndoRights
from attestary.commands.ports.work import Work
from attestary.domain.errors import Conflict, NotFound
from attestary.domain.log.aggregate import parse_stream
from attestary.domain.log.event import EVENT_TYPES
from attestary.domain.log.read_model import Entry, Reader
from attestary.domain.log.undo import History, Reversible
from attestary.projections.history.blockers import blockers_in_words
from attestary.projections.history.changes import RUN_SIGN, keystrokes_of
from attestary.projections.trails.trails import require_readable

PAGE = 2000


class Undone(NamedTuple):
    change: str
    by: str  # The change that undid it.
    kept: list[str]  # What the change did that stays done.


class Histories:
    """Reads each trail once, however many changes are undone in a row."""

    def __init__(self) -> None:
        self._read: dict[str, History] = {}

    def since(self, reader: Reader, trail: str, index: int) -> History:
        history = self._read.get(trail)
        if history is None or history.start > index:
            history = self._read[trail] = History(index)
        while page := reader.entries(trail, history.end - 1, PAGE):
            history.extend(page)
        return history


def undo_in_trail(context: Context, trail: str, change: str, *, rights: UndoRights) -> Undone:
    """`change` may be a run of typing, as the readable changes name it."""

    def step(work: Work) -> Undone:
        require_readable(work, work.caller, trail)
        with blocker_in_words(work, trail):
            undo = _undo_run if RUN_SIGN in change else undo_change
            return undo(work, rights, trail, change)

    return context.commit_planned(step)


def undo_change(work: Work, rights: UndoRights, trail: str, change: str, histories: Histories | None = None) -> Undone:
    """The caller is known to have the right to read `trail`."""
    histories = histories or Histories()
    entries = work.entries_of(change)
    if all(header.trail != trail for header, _ in entries):
        raise NotFound("change_not_found", "This trail has no such change.")
    kept = list(dict.fromkeys(event.KEPT for _, event in entries if event and event.KEPT))
    events = _reversible(entries, kept)
    for touched in sorted({event.header.trail for event in events}):
        work.lock(touched)

    first = events[0].header
    step = histories.since(work, first.trail, first.index).steps[change].last_word()
    if step is None:
        raise Conflict("already_undone", "This change is already undone. To redo it, undo its undo.")
    if step.change != change:
        events = _reversible(work.entries_of(step.change), kept)
    _require_right(work, rights, events[-1])
    _require_unblocked(work, histories, events)
    _take_back(work, rights, step.change, events)
    return _undone(work, step.change, kept=kept)


@contextmanager
def blocker_in_words(work: Work, trail: str) -> Iterator[None]:
    try:
        yield
    except Conflict as refusal:
        if blocker := refusal.details.get("blockedBy"):
            words = blockers_in_words(work, work.caller, trail, [str(blocker)])
            raise Conflict(refusal.code, words[str(blocker)], **refusal.details) from None
        raise


def _reversible(entries: list[Entry], kept: list[str]) -> list[Reversible]:
    """An erased part, such as the notification of someone who has left, needs no inverse and holds up no other."""
    events = [event for _, event in entries if event and event.KEPT is None]
    erased = [EVENT_TYPES[header.type] for header, event in entries if event is None]
    if erased and not (events and all(kind.KEPT is not None or issubclass(kind, Reversible) for kind in erased)):
        raise Conflict("not_undoable", "Part of this change was erased, so it cannot be undone.")
    reversible = [event for event in events if isinstance(event, Reversible)]
    if not reversible or len(reversible) < len(events):
        never = " ".join(kept) or "Charges, sent mail, credential changes and erasure never are."
        raise Conflict("not_undoable", f"This change cannot be undone. {never}")
    return reversible


def _require_right(work: Work, rights: UndoRights, event: Reversible) -> None:
    rights[parse_stream(event.header.stream)[0]](work, event)


def _require_unblocked(work: Work, histories: Histories, events: list[Reversible]) -> None:
    for header in {event.header.trail: event.header for event in reversed(events)}.values():
        history = histories.since(work, header.trail, header.index)
        if blocker := history.blocker(history.steps[header.change]):
            message = f"The later change {blocker.change} touches the same thing or depends on this one. Undo it first."
            raise Conflict("undo_blocked", message, blockedBy=blocker.change)


def _undo_run(work: Work, rights: UndoRights, trail: str, run: str) -> Undone:
    """Newest first, in one change. A keystroke that is already undone is passed over."""
    keystrokes, histories = keystrokes_of(work, trail, run), Histories()
    if not keystrokes:
        raise NotFound("change_not_found", "This trail has no such change.")
    work.lock(trail)
    steps = histories.since(work, trail, work.entries_of(keystrokes[0])[0].header.index).steps
    standing = {step for change in keystrokes if (step := steps[change].last_word())}
    if not standing:
        raise Conflict("already_undone", "This typing is already undone. To redo it, undo its undo.")
    for step in sorted(standing, key=lambda step: -step.index):
        _take_back(work, rights, step.change, _reversible(work.entries_of(step.change), []))
    return _undone(work, run, kept=[])


def _take_back(work: Work, rights: UndoRights, change: str, events: list[Reversible]) -> None:
    work.undoes = change
    for event in reversed(events):
        _require_right(work, rights, event)  # Only now, since undoing one event may bring back what grants the next.
        event.undo(work.load(*parse_stream(event.header.stream)))


def _undone(work: Work, change: str, *, kept: list[str]) -> Undone:
    if not work.has_events:
        raise Conflict("not_undoable", "Nothing of this change is left to undo.")
    return Undone(change=change, by=work.change, kept=kept)
