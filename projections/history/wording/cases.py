"""The things of a case, in words."""

from typing import Any

import msgspec

from attestary.domain.cases.board import TaskEdited
from attestary.domain.cases.case import ONLY, Details, PacketExported
from attestary.domain.cases.evidence import DocumentEdited
from attestary.domain.cases.filings import Filed
from attestary.domain.cases.numbering import ExhibitsOrdered
from attestary.domain.cases.things import Added, Edited, Removed, Thing
from attestary.domain.cases.trackers import PrivateNotesEdited, Record, ValueSet
from attestary.domain.cases.visas import VISAS
from attestary.domain.log.event import Event
from attestary.domain.log.sentences import sentence
from attestary.projections.cases import things
from attestary.projections.history.names import Names, quoted
from attestary.projections.history.wording.words import Diff, Subject, Value, Words, one_change

_BOOKKEEPING = (
    *("id", "position", "color", "reviewed_through", "generated_at", "reviewed_at"),
    *("reads_pin_cites", "signed_revision"),
)
_FIELD_NAMES = {"document_ids": "documents", "cited": "exhibits cited", "target": "target date", "body": "text"}


def case_words(event: Event, names: Names) -> Words | None:
    match event:
        case PacketExported():
            text = f"Exported the packet as {event.format.upper()}"
            return one_change(text, Subject("the packet"), "SHA-256", after=event.sha256)
        case Filed():
            return _of_filing(event)
        case ExhibitsOrdered():
            return _of_order(event, names)
        case Added() | Removed():
            return _whole(event, names)
        case Edited():
            return _edited(event, names)
    return None


def withheld_case_words(event: Event, names: Names) -> Words | None:
    if isinstance(event, PrivateNotesEdited):
        subject = _subject(event, names, event.label)
        return Words(f"Changed the private notes of {subject.name}", subject)
    return None


def _of_filing(event: Filed) -> Words:
    filing = event.filing
    subject = Subject(f"the filing “{filing.label}”", filing.id)
    diffs = [
        subject.diff("SHA-256", None, filing.file.sha256),
        subject.diff("letter signed off", None, filing.signed_off),
        *(
            subject.diff(f"Exhibit {one.label}" if one.label else "form", None, one.document.title)
            for one in filing.exhibits
        ),
        *(subject.diff("filed in spite of", None, error) for error in filing.overridden),
    ]
    return Words(f"Filed “{filing.label}”", subject, diffs)


def _of_order(event: ExhibitsOrdered, names: Names) -> Words:
    diffs = [
        Subject(f"the document {quoted(_label(names, event.header.trail, 'document', one))}", one).diff(
            "exhibit number", event.previous.get(one), event.numbers.get(one)
        )
        for one in event.numbers | event.previous
        if event.numbers.get(one) != event.previous.get(one)
    ]
    return Words(event.TEXT, Subject("the exhibits", event.header.trail), diffs)


def _whole(event: Added | Removed, names: Names) -> Words:
    item, is_new = event.item, isinstance(event, Added)
    subject, diffs = _subject(event, names, item.label), list[Diff]()
    for field, value in msgspec.to_builtins(item, str_keys=True).items():
        if value and field != "private_notes" and (field, value) != ("purpose", "evidence"):
            before, after = (None, value) if is_new else (value, None)
            diffs += _diffs(event, names, subject, field, before=before, after=after)
    if not diffs:
        diffs.append(subject.diff("exists", not is_new, is_new))
    text = sentence(event, names.person)
    return Words(text.replace("a record", subject.name) if isinstance(item, Record) else text, subject, diffs)


def _edited(event: Edited, names: Names) -> Words:
    subject = _subject(event, names, event.label)
    if isinstance(event, ValueSet):
        deed = f"Set “{event.label}” to {quoted(event.value)}" if event.value else f"Cleared “{event.label}”"
        return one_change(f"{deed} in {subject.name}", subject, event.label, before=event.previous, after=event.value)
    diffs = _diffs(event, names, subject, event.field, before=event.previous, after=event.value)
    text = event.sentence.replace(f" “{ONLY}”", "") if event.id == ONLY else event.sentence
    if event.OF is Record:
        text = text.replace("a record", subject.name)
    if isinstance(event, TaskEdited | DocumentEdited) and event.field in ("column_id", "group_id"):
        text += "".join(f" {way} “{name}”" for way, name in (("from", diffs[0].before), ("to", diffs[0].after)) if name)
    return Words(text, subject, diffs)


def _subject(event: Added | Edited | Removed, names: Names, label: str) -> Subject:
    noun, thing_id = event.OF.NOUN, event.thing_id
    if thing_id == ONLY:
        return Subject(f"the {noun}", event.header.trail)
    if event.OF is Record:
        label = _label(names, event.header.trail, noun, thing_id)
    return Subject(f"the {noun} {quoted(label)}" if label else f"a {noun}", thing_id)


def _diffs(
    event: Added | Edited | Removed, names: Names, subject: Subject, field: str, *, before: Any, after: Any
) -> list[Diff]:
    if field in _BOOKKEEPING:
        return []
    if field == "file":
        old, new = before or {}, after or {}
        parts = ("file", "filename"), ("SHA-256", "sha256")
        return [subject.diff(name, old.get(key), new.get(key)) for name, key in parts]
    was, now = (_shown(names, event.header.trail, event.OF, field, value) for value in (before, after))
    return [subject.diff(_FIELD_NAMES.get(field, field.removesuffix("_id").replace("_", " ")), was, now)]


def _shown(names: Names, case_id: str, kind: type[Thing], field: str, value: Any) -> Value:
    def label(noun: str, thing_id: str) -> str:
        return _label(names, case_id, noun, thing_id) or f"a {noun}"

    if value is None or isinstance(value, bool):
        return value
    if kind is Details and field == "visa":
        return VISAS[value].name
    match field:
        case "values":
            return "; ".join(f"{label('field', field_id)}: {text}" for field_id, text in value.items())
        case "cited":
            return "; ".join(f"Exhibit {number}: {label('document', one)}" for number, one in value.items())
        case "turns":
            return "; ".join(f"page {page} by {degrees}°" for page, degrees in value.items())
        case "document_id":
            return names.document(value)
        case "original_id":
            return label("document", value)
        case "steps":
            return "; ".join(f"{step['t']} ({'done' if step['done'] else 'open'})" for step in value)
    if paths := list(kind.references(field, value)):
        return "; ".join(label(noun, thing_id) for noun, thing_id in paths)
    return "; ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def _label(names: Names, case_id: str, noun: str, thing_id: str) -> str:
    """A record has no name, so it goes by its first value."""
    thing = things.present_or_removed(names.reader, case_id, noun, thing_id)
    if not isinstance(thing, Record):
        return thing.label if thing else ""
    fields = (things.present_or_removed(names.reader, case_id, "field", field_id) for field_id in thing.values)
    filled = [field for field in fields if field and thing.values[field.id]]
    return thing.values[min(filled, key=lambda field: field.position).id] if filled else ""
