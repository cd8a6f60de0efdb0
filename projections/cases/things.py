"""A read model for each kind of thing in a case. Its rows are the things themselves."""

from typing import Any, Generic, cast

import msgspec
from msgspec import Struct

from attestary.domain.cases.board import Board, Column, Task
from attestary.domain.cases.case import Case, Claim, Details
from attestary.domain.cases.draft import Brief, Draft, Finding, Letter, Section
from attestary.domain.cases.evidence import Document, Evidence, Group
from attestary.domain.cases.things import Added, Edited, Holder, Removed, T, Thing, found, in_order
from attestary.domain.cases.trackers import Field, Record, Tracker, Trackers
from attestary.domain.log.read_model import Reader, ReadModel, Rows, read_model, topics_of


class RemovedRow(Struct, frozen=True):
    item: dict[str, Any]


def _project(rows: Rows[Any], event: Added | Edited | Removed) -> None:
    match event:
        case Added():
            rows.put(event.item, event.item.id)
        case Edited():
            rows.put(event.applied_to(rows.get(event.id)), event.id)  # type: ignore[type-var]
        case Removed():
            rows.delete(event.item.id)


class ThingTable(Generic[T]):
    def __init__(self, holder: type[Holder], kind: type[T], *indexes: tuple[str, ...]) -> None:
        self.stream, self.kind = holder.stream, kind
        topics = frozenset(topic for event in holder.EVENTS[kind] if event for topic in topics_of(event))
        self.model = ReadModel(f"case_{kind.NOUN}s", kind, _project, topics, indexes, (), 1)

    def peek(self, reader: Reader, case_id: str, thing_id: str) -> T | None:
        return reader.get(self.model, self.stream(case_id), thing_id)

    def get(self, reader: Reader, case_id: str, thing_id: str) -> T:
        return found(self.kind, self.peek(reader, case_id, thing_id))

    def all(self, reader: Reader, case_id: str, **where: str) -> list[T]:
        return in_order(reader.find(self.model, {"stream": self.stream(case_id), **where}))


details = ThingTable(Case, Details)
claims = ThingTable(Case, Claim)
columns = ThingTable(Board, Column)
tasks = ThingTable(Board, Task)
groups = ThingTable(Evidence, Group)
documents = ThingTable(Evidence, Document)
trackers = ThingTable(Trackers, Tracker)
fields = ThingTable(Trackers, Field, ("stream", "tracker_id"))
records = ThingTable(Trackers, Record, ("stream", "tracker_id"))
briefs = ThingTable(Draft, Brief)
sections = ThingTable(Draft, Section)
findings = ThingTable(Draft, Finding)
letters = ThingTable(Draft, Letter)

_ALL: list[ThingTable[Any]] = [
    *(details, claims, columns, tasks, groups, documents),
    *(trackers, fields, records, briefs, sections, findings, letters),
]
THING_MODELS = [table.model for table in _ALL]


@read_model(RemovedRow)
def removed_things(rows: Rows[RemovedRow], event: Removed) -> None:
    """Kept so that history can still name them."""
    rows.put(RemovedRow(msgspec.to_builtins(event.item, str_keys=True)), f"{event.OF.NOUN}:{event.item.id}")


def present_or_removed(reader: Reader, case_id: str, noun: str, thing_id: str) -> Thing | None:
    table = next(table for table in _ALL if noun == table.kind.NOUN)
    if thing := table.peek(reader, case_id, thing_id):
        return cast(Thing, thing)
    row = reader.get(removed_things, table.stream(case_id), f"{noun}:{thing_id}")
    return msgspec.convert(row.item, table.kind, str_keys=True) if row else None
