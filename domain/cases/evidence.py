from collections.abc import Iterable
from dataclasses import field
from typing import Any, ClassVar, Literal

from msgspec import Struct

from attestary.domain.cases.things import Added, Edited, Holder, Removed, Thing, ThingEvents, ThingsByKind, in_order
from attestary.domain.errors import Conflict
from attestary.domain.ids import new_id
from attestary.domain.log.footprint import Path

Status = Literal["need", "draft", "final"]
Form = Literal["file", "link", "draft"]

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


class Document(Thing, frozen=True, kw_only=True):
    NOUN = "document"
    title: str
    group_id: str
    date: str
    status: Status = "need"
    form: Form = "file"
    source: Source | None = None
    file: Attachment | None = None

    @property
    def label(self) -> str:
        return self.title

    @classmethod
    def references(cls, field: str, value: Any) -> Iterable[Path]:
        if field == "source" and value:
            return [(value["kind"], value["id"])]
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


class DocumentEdited(Edited):
    TOPIC, OF = "evidence.document_edited", Document
    SENTENCES: ClassVar = {
        "title": "Renamed the document “{previous}” to “{value}”",
        "status": "Marked the document “{label}” as {value}",
        "group_id": "Moved the document “{label}”",
        "file": "Attached “{value[filename]}” to the document “{label}”",
        "file=None": "Removed “{previous[filename]}” from the document “{label}”",
    }


class DocumentRemoved(Removed):
    TOPIC, OF = "evidence.document_removed", Document
    TEXT = "Deleted the document “{item.title}”"
    item: Document


class Evidence(Holder):
    KIND = "evidence"
    EVENTS: ClassVar = {
        Group: ThingEvents(added=GroupAdded, edited=GroupEdited, removed=GroupRemoved),
        Document: ThingEvents(added=DocumentAdded, edited=DocumentEdited, removed=DocumentRemoved),
    }

    groups: dict[str, Group] = field(default_factory=dict)
    documents: dict[str, Document] = field(default_factory=dict)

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
