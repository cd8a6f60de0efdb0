import math
from collections.abc import Iterable, Sequence
from dataclasses import field
from typing import Any, ClassVar, Literal

import msgspec
from msgspec import Struct

from attestary.domain.cases.flaws import FileFault
from attestary.domain.cases.numbering import ExhibitsOrdered, NumberGiven, Numbering, NumbersFixed
from attestary.domain.cases.things import (
    SIGNED_FOR,
    Added,
    Edited,
    Holder,
    Removed,
    Thing,
    ThingEvents,
    ThingsByKind,
    in_order,
)
from attestary.domain.errors import Conflict, Invalid
from attestary.domain.ids import new_id
from attestary.domain.log.event import Event
from attestary.domain.log.footprint import Footprint, Path

Status = Literal["need", "draft", "final"]
Form = Literal["file", "link", "draft"]
Purpose = Literal["evidence", "form", "translation", "certificate", "major_award", "job_offer", "experience"]
PART_PURPOSES = ("translation", "certificate")
MOST_PARTS = 25
# The fields that say whether and how a document goes into the packet.
_IN_THE_PACKET = ("file", "purpose", "original_id", "pages", "turns")

OTHER_EVIDENCE = "Other evidence"


class Group(Thing, frozen=True, kw_only=True):
    NOUN = "group"
    name: str
    criterion: str | None = None

    @property
    def label(self) -> str:
        return self.name


class Source(Struct, frozen=True):
    """The task or the record whose work a document is."""

    kind: Literal["task", "record"]
    id: str
    tracker_id: str | None = None


class Attachment(Struct, frozen=True):
    id: str
    filename: str
    content_type: str
    size: int
    sha256: str
    page_count: int | None = None  # As an exhibit, if that was known at upload.
    faults: tuple[FileFault, ...] = ()


class Document(Thing, frozen=True, kw_only=True):
    NOUN = "document"
    title: str
    group_id: str
    date: str
    status: Status = "need"
    form: Form = "file"
    source: Source | None = None
    file: Attachment | None = None
    purpose: Purpose = "evidence"
    original_id: str | None = None  # Of a translation or its certificate.
    pages: tuple[int, ...] = ()  # The file's pages that make the exhibit, in their order. None chosen means all.
    turns: dict[int, int] = msgspec.field(default_factory=dict)  # Degrees clockwise, by the file's page.

    @property
    def has_own_number(self) -> bool:
        return self.purpose != "form" and self.original_id is None

    def require_pages(self, pages: Sequence[int]) -> None:
        if pages and self.file is None:
            raise Invalid("no_file", "This document has no file, so it has no pages to choose or turn.")
        if pages and self.file and self.file.page_count and max(pages) > self.file.page_count:
            raise Invalid("page_out_of_range", f"The file has no page {max(pages)}: it has {self.file.page_count}.")

    @property
    def label(self) -> str:
        return self.title

    @classmethod
    def references(cls, field: str, value: Any) -> Iterable[Path]:
        if field == "source" and value:
            return [(value["kind"], value["id"])]
        if field == "original_id" and value:
            return [("document", value), ("document", value, "purpose"), ("document", value, "original_id")]
        return [("group", value)] if field == "group_id" else []


class GroupAdded(Added):
    TOPIC, OF, WEIGHT = "evidence.group_added", Group, 2
    TEXT = "Added the group “{item.name}”"
    item: Group


class GroupEdited(Edited):
    TOPIC, OF = "evidence.group_edited", Group
    SENTENCES: ClassVar = {"name": "Renamed the group “{previous}” to “{value}”"}


class GroupRemoved(Removed):
    TOPIC, OF, WEIGHT = "evidence.group_removed", Group, 2
    TEXT = "Deleted the group “{item.name}”"
    item: Group


class DocumentAdded(Added):
    TOPIC, OF = "evidence.document_added", Document
    TEXT = "Added the document “{item.title}”"
    item: Document

    def footprint(self) -> Footprint:
        return _under_sign_off(super().footprint(), self.item.status == "final")


class DocumentEdited(Edited):
    TOPIC, OF = "evidence.document_edited", Document
    SENTENCES: ClassVar = {
        "title": "Renamed the document “{previous}” to “{value}”",
        "status": "Marked the document “{label}” as {value}",
        "group_id": "Moved the document “{label}”",
        "file": "Attached “{value[filename]}” to the document “{label}”",
        "file=None": "Removed “{previous[filename]}” from the document “{label}”",
        "original_id": "Changed the original that the document “{label}” belongs to",
        "pages": "Chose the pages of the document “{label}”",
        "turns": "Turned pages of the document “{label}”",
    }

    def footprint(self) -> Footprint:
        is_final = self.field == "status" and "final" in (self.value, self.previous)
        return _under_sign_off(super().footprint(), is_final or self.field in _IN_THE_PACKET)


class DocumentRemoved(Removed):
    TOPIC, OF = "evidence.document_removed", Document
    TEXT = "Deleted the document “{item.title}”"
    item: Document

    def footprint(self) -> Footprint:
        return _under_sign_off(super().footprint(), self.item.status == "final")


def _under_sign_off(own: Footprint, changes_the_packet: bool) -> Footprint:
    return Footprint(own.touches, (*own.needs, SIGNED_FOR)) if changes_the_packet else own


class Evidence(Holder):
    KIND = "evidence"
    EVENTS: ClassVar = {
        Group: ThingEvents(added=GroupAdded, edited=GroupEdited, removed=GroupRemoved),
        Document: ThingEvents(added=DocumentAdded, edited=DocumentEdited, removed=DocumentRemoved),
    }

    groups: dict[str, Group] = field(default_factory=dict)
    documents: dict[str, Document] = field(default_factory=dict)
    numbering: Numbering = field(default_factory=Numbering)

    def record(self, event: Event, secret: str | None = None) -> None:
        """Once numbers are fixed, whatever makes a document final also gives it the next one, even an undo."""
        super().record(event, secret)
        if self.numbering.is_fixed and not isinstance(event, NumberGiven):
            for document in in_order(self.documents.values()):
                self._settle_number(document)

    def fix_numbers(self, numbers: dict[str, int], filed: Sequence[str] = ()) -> None:
        """`numbers` are today's. Provisional ones are not kept."""
        numbering = self.numbering
        if not numbering.is_fixed:
            numbers = {one: number for one, number in numbers.items() if self.documents[one].status == "final"}
            self.record(NumbersFixed(numbers, tuple(filed)))
        elif filed:
            self.record(NumbersFixed(numbering.numbers, (*numbering.filed, *filed)))

    def put_in_order(self, first: Sequence[str]) -> None:
        """These get the numbers after the filed ones, and the other final documents follow with no gap."""
        before = self.numbering
        if len(set(first)) < len(first):
            raise Invalid("duplicate_document", "A document is named twice in the order.")
        kept = {one: number for one, number in before.numbers.items() if one in before.filed}
        wanted = [self.get(Document, one) for one in first if one not in before.filed]
        if unnumbered := [one for one in wanted if not one.has_own_number]:
            message = f"“{unnumbered[0].title}” is a form or a part of another exhibit, and has no number of its own."
            raise Invalid("no_own_number", message)
        places = [kept.get(one, math.inf) for one in first if one in kept or one not in before.filed]
        if places != sorted(places):
            raise Conflict("already_filed", "A filed exhibit keeps its number, so nothing can go before it.")
        others = (self.documents.get(one) for one in sorted(before.numbers, key=before.numbers.__getitem__))
        rest = [one for one in others if one and one.status == "final" and one.id not in (*kept, *first)]
        start = max(kept.values(), default=0) + 1
        numbers = kept | {document.id: number for number, document in enumerate(wanted + rest, start)}
        if numbers != before.numbers:
            self.record(ExhibitsOrdered(numbers, before.numbers))

    def give_purpose(self, document: Document, purpose: Purpose, original_id: str | None) -> None:
        if (purpose in PART_PURPOSES) != (original_id is not None):
            raise Invalid(
                "invalid_purpose", "A translation or a certificate needs an `originalId`. Nothing else has one."
            )
        if original_id and (original_id == document.id or not self.get(Document, original_id).has_own_number):
            raise Invalid("invalid_original", "The original must be another document, with a number of its own.")
        if original_id and original_id != document.original_id and len(self._parts_of(original_id)) >= MOST_PARTS:
            raise Invalid("too_many_parts", f"An exhibit has at most {MOST_PARTS} translations and certificates.")
        if (original_id or purpose == "form") and (own := self._parts_of(document.id)):
            raise Invalid("has_parts", f"“{own[0].title}” belongs to this document. Change that first.")
        self.edit(document, purpose=purpose, original_id=original_id)

    def remove_document(self, document: Document) -> None:
        """Its translation and certificate stay, as evidence of their own."""
        for part in self._parts_of(document.id):
            self.edit(part, purpose="evidence", original_id=None)
        self.remove(document)

    def _parts_of(self, document_id: str) -> list[Document]:
        return [one for one in in_order(self.documents.values()) if one.original_id == document_id]

    def _settle_number(self, document: Document) -> None:
        numbering = self.numbering
        if document.id in numbering.filed:
            return
        if not document.has_own_number and document.id in numbering.numbers:
            self.record(NumberGiven(document.id, None))
        elif document.has_own_number and document.status == "final" and document.id not in numbering.numbers:
            self.record(NumberGiven(document.id, numbering.last + 1))

    def things_by_kind(self) -> ThingsByKind:
        return {Group: self.groups, Document: self.documents}

    def group_for(self, criterion: str | None) -> Group:
        """The criterion's group, or else one for other evidence, which is made when it is first needed."""
        groups = in_order(self.groups.values())
        fitting = [group for group in groups if criterion and group.criterion == criterion]
        others = [group for group in groups if group.criterion is None and group.name == OTHER_EVIDENCE]
        return next(iter(fitting + others), None) or self.add(Group(id=new_id(), name=OTHER_EVIDENCE))

    def remove_group(self, group_id: str) -> None:
        group = self.get(Group, group_id)
        if group.criterion:
            raise Conflict("criterion_group", "A criterion's own group cannot be deleted.")
        if any(document.group_id == group_id for document in self.documents.values()):
            raise Conflict("group_not_empty", "Move or delete the documents of this group first.")
        self.remove(group)

    def forget_sources(self, kind: str, ids: set[str]) -> None:
        for document in list(self.documents.values()):
            if document.source and document.source.kind == kind and document.source.id in ids:
                self.edit(document, source=None)
