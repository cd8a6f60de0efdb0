"""Changes in words. Every readable view of history is served from here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.cases.things import CaseEvent
from attestary.domain.documents.content.events import ContentEdited
from attestary.domain.documents.content.loading import load_timeline
from attestary.domain.documents.edits import Edit, edit_made_by
from attestary.domain.documents.versions import VersionApplied
from attestary.domain.log.event import Event
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader
from attestary.domain.log.undo import Reversible
from attestary.domain.negotiation.exchanges import Exchanged
from attestary.domain.proofs.proof import ProofRecorded
from attestary.domain.times import in_words
from attestary.projections.history.changes import Change
from attestary.projections.history.names import Names
from attestary.projections.history.undos import Undos
from attestary.projections.history.wording.documents import document_subject
from attestary.projections.history.wording.events import event_words
from attestary.projections.history.wording.text import text_words
from attestary.projections.history.wording.words import Diff, Subject, Words
from attestary.projections.trails.visibility import Sight

MOST_SENTENCES = 3
EVENTS_IN_A_BATCH = 4000


class ReadableChange(Struct, rename="camel"):
    change: str  # What an undo takes.
    time: str
    actor: str
    actor_name: str
    on_behalf_of: str | None
    text: str
    also: list[str]  # The steps of the change that `text` leaves out.
    diffs: list[Diff]
    trail: str
    trail_name: str
    first_event: int
    last_event: int
    changes: list[str]  # One, or each of a run of typing.
    types: list[str]
    undoable: bool  # By its kind. A later change may still stand in the way.
    undoes: str | None
    is_redo: bool
    undone_by: str | None


class Told(NamedTuple):
    source: Change
    change: ReadableChange
    subjects: list[Subject]


def told_in_batches(
    reader: Reader, caller: Caller, trail: str, changes: Iterable[Change], *, size: int, shares: bool = False
) -> Iterator[list[Told]]:
    """Batches begin at `size` changes, and grow. Rights are looked up again for each."""
    batch, events = list[Change](), 0
    for change in chain(changes, [None]):
        if change:
            batch.append(change)
            events += len(change.entries)
        if batch and (change is None or len(batch) >= size or events >= EVENTS_IN_A_BATCH):
            yield tell(batch, Names(reader, Sight(reader, caller, shares=shares), trail))
            batch, events, size = [], 0, 2 * size


def tell(changes: Sequence[Change], names: Names) -> list[Told]:
    undos, edits = Undos(names.reader, changes), _edits(changes, names)
    return [_told(change, names, undos, edits.get(place)) for place, change in enumerate(changes)]


def chief_header(change: Change) -> Header:
    """Of the event that says most about the change."""
    return max(change.entries, key=lambda entry: _rank(entry.event)).header


def _told(change: Change, names: Names, undos: Undos, edit: Edit | None) -> Told:
    header, steps = change.header, _steps(change, names, edit)
    highest = max(rank for rank, _ in steps)
    chief = list(dict.fromkeys(words.text for rank, words in steps if rank == highest))[:MOST_SENTENCES]
    also = list(dict.fromkeys(words.text for rank, words in steps if rank and words.text not in chief))
    text = "; ".join([chief[0], *map(_in_lower_case, chief[1:])])
    if also:
        text += f" (with {len(also)} more step{'s' * (len(also) > 1)})"
    original, is_redo = undos.origin_of(header)
    if original:
        text = f"{'Redo' if is_redo else 'Undo'} of {_change_by(original, names)}: {_in_lower_case(text)}"
    undo, is_whole = undos.standing_against(change)
    if undo:
        text += f". {'Undone' if is_whole else 'Partly undone'} by {names.actor(undo.actor)} on {in_words(undo.time)}"
    readable = ReadableChange(
        change=change.id,
        time=header.time,
        actor=header.actor,
        actor_name=names.actor(header.actor),
        on_behalf_of=names.principal(header.actor),
        text=text,
        also=also,
        diffs=[diff for _, words in steps for diff in words.diffs],
        trail=header.trail,
        trail_name=names.place(header.trail),
        first_event=header.index,
        last_event=change.entries[-1].header.index,
        changes=change.ids,
        types=list(dict.fromkeys(one.type for one, _ in change.entries)),
        undoable=_is_undoable(change) and not (undo and is_whole),
        undoes=header.undoes or None,
        is_redo=is_redo,
        undone_by=undo.change if undo else None,
    )
    return Told(change, readable, [words.subject for _, words in steps if words.subject])


def _steps(change: Change, names: Names, edit: Edit | None) -> list[tuple[int, Words]]:
    """Each with its rank. All the edits of the text are one step."""
    steps, has_text = [], False
    for entry in change.entries:
        if not (edit and isinstance(entry.event, ContentEdited)):
            steps.append((_rank(entry.event), event_words(entry, names)))
        elif not has_text:
            steps.append((1, text_words(entry.event, edit, document_subject(entry.header.trail, names))))
            has_text = True
    return steps


def _rank(event: Event | None) -> int:
    """A change is told by its highest steps. Bookkeeping is 0, and is told only if the change did nothing else."""
    if isinstance(event, CaseEvent):
        return event.WEIGHT
    if isinstance(event, VersionApplied | Exchanged):
        return 2
    if isinstance(event, ProofRecorded):
        return 0 if event.deed.action.startswith("image:") else 1
    return 0 if event and event.KEPT == "" else 1


def _edits(changes: Sequence[Change], names: Names) -> dict[int, Edit]:
    """By the place of the change. Each document is read once."""
    wanted = defaultdict[str, dict[int, list[int]]](dict)
    for place, change in enumerate(changes):
        headers = [header for header, event in change.entries if isinstance(event, ContentEdited)]
        if headers and names.sight.shows(headers[0]):
            wanted[headers[0].stream][place] = [header.version for header in headers]
    edits: dict[int, Edit] = {}
    for stream, revisions in wanted.items():
        first, last = min(map(min, revisions.values())), max(map(max, revisions.values()))
        timeline = load_timeline(names.reader, stream, after=first - 1, last=last)
        edits |= {place: edit_made_by(timeline, own) for place, own in revisions.items()}
    return edits


def _is_undoable(change: Change) -> bool:
    events = [event for _, event in change.entries if event and event.KEPT is None]
    return bool(events) and all(isinstance(event, Reversible) for event in events)


def _change_by(header: Header, names: Names) -> str:
    return f"the change by {names.actor(header.actor)} on {in_words(header.time)}"


def _in_lower_case(text: str) -> str:
    return text[0].lower() + text[1:]
