from collections.abc import Iterable, Sequence
from dataclasses import field
from typing import Any, ClassVar, Literal

import msgspec

from attestary.domain.cases.things import (
    Added,
    Edited,
    Holder,
    Removed,
    T,
    Thing,
    ThingEvents,
    ThingsByKind,
    found,
    in_order,
)
from attestary.domain.errors import Invalid
from attestary.domain.log.footprint import Footprint, Path

FieldType = Literal["text", "date", "select", "link"]


class Tracker(Thing, frozen=True, kw_only=True):
    NOUN = "tracker"
    name: str
    color: str
    preset: str | None = None
    statuses: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return self.name


class Field(Thing, frozen=True, kw_only=True):
    NOUN = "field"
    tracker_id: str
    name: str
    type: FieldType
    options: tuple[str, ...] | None = None

    @property
    def label(self) -> str:
        return self.name

    @classmethod
    def references(cls, field: str, value: Any) -> Iterable[Path]:
        return [("tracker", value)] if field == "tracker_id" else []


class Record(Thing, frozen=True, kw_only=True):
    NOUN = "record"
    tracker_id: str
    values: dict[str, str] = msgspec.field(default_factory=dict)
    status: str = ""
    next_action: str = ""
    criterion: str | None = None
    notes: str | None = None
    private_notes: str | None = None

    @classmethod
    def references(cls, field: str, value: Any) -> Iterable[Path]:
        if field == "values":
            return [("field", field_id) for field_id in value]
        return [("tracker", value)] if field == "tracker_id" else []


class TrackerAdded(Added):
    TOPIC, OF = "trackers.added", Tracker
    TEXT = "Added the tracker “{item.name}”"
    item: Tracker


class TrackerEdited(Edited):
    TOPIC, OF = "trackers.edited", Tracker
    SENTENCES: ClassVar = {"name": "Renamed the tracker “{previous}” to “{value}”"}


class TrackerRemoved(Removed):
    TOPIC, OF = "trackers.removed", Tracker
    TEXT = "Deleted the tracker “{item.name}”"
    item: Tracker


class FieldAdded(Added):
    TOPIC, OF, WEIGHT = "trackers.field_added", Field, 2
    TEXT = "Added the field “{item.name}”"
    item: Field


class FieldEdited(Edited):
    TOPIC, OF = "trackers.field_edited", Field


class FieldRemoved(Removed):
    TOPIC, OF, WEIGHT = "trackers.field_removed", Field, 2
    TEXT = "Deleted the field “{item.name}”"
    item: Field


class RecordAdded(Added):
    TOPIC, OF, WEIGHT = "trackers.record_added", Record, 2
    TEXT = "Added a record"
    item: Record


class RecordEdited(Edited):
    TOPIC, OF = "trackers.record_edited", Record

    @property
    def sentence(self) -> str:
        return f"Changed the {self.field.replace('_', ' ')} of a record"


class PrivateNotesEdited(RecordEdited):
    """The only event that ever holds private notes."""

    TOPIC = "trackers.private_notes_edited"
    PRIVATE = NEVER_SHARED = True


class ValueSet(RecordEdited):
    """`field` is a tracker field's id, and `label` its name. A null value is none."""

    TOPIC = "trackers.value_set"

    @property
    def sentence(self) -> str:
        return f"{'Set' if self.value else 'Cleared'} “{self.label}” in a record"

    def applied_to(self, thing: T) -> T:
        assert isinstance(thing, Record)
        values = sorted({**thing.values, self.field: self.value}.items())
        return msgspec.structs.replace(thing, values={key: value for key, value in values if value is not None})

    def undo(self, holder: Holder) -> None:
        holder.record(ValueSet(self.id, self.label, self.field, self.previous, self.value))

    def footprint(self) -> Footprint:
        return Footprint((("record", self.id, "values", self.field),), (("field", self.field),))


class RecordRemoved(Removed):
    TOPIC, OF, WEIGHT = "trackers.record_removed", Record, 2
    TEXT = "Deleted a record"
    item: Record


class Trackers(Holder):
    KIND = "trackers"
    EVENTS: ClassVar = {
        Tracker: ThingEvents(added=TrackerAdded, edited=TrackerEdited, removed=TrackerRemoved),
        Field: ThingEvents(added=FieldAdded, edited=FieldEdited, removed=FieldRemoved),
        Record: ThingEvents(added=RecordAdded, edited=RecordEdited, removed=RecordRemoved),
    }

    trackers: dict[str, Tracker] = field(default_factory=dict)
    fields: dict[str, Field] = field(default_factory=dict)
    records: dict[str, Record] = field(default_factory=dict)

    def things_by_kind(self) -> ThingsByKind:
        return {Tracker: self.trackers, Field: self.fields, Record: self.records}

    def fields_of(self, tracker_id: str) -> list[Field]:
        return in_order(one for one in self.fields.values() if one.tracker_id == tracker_id)

    def records_of(self, tracker_id: str) -> list[Record]:
        return in_order(one for one in self.records.values() if one.tracker_id == tracker_id)

    def record_in(self, tracker_id: str, record_id: str) -> Record:
        record = self.get(Record, record_id)
        return found(Record, record if record.tracker_id == tracker_id else None)

    def add_record(self, tracker_id: str, record_id: str) -> Record:
        statuses = self.get(Tracker, tracker_id).statuses
        return self.add(Record(id=record_id, tracker_id=tracker_id, status=next(iter(statuses), "")))

    def set_value(self, record: Record, field_id: str, value: str | None) -> None:
        known = self.fields.get(field_id)
        name = found(Field, known if known and known.tracker_id == record.tracker_id else None).name
        if value != (previous := record.values.get(field_id)):
            self.record(ValueSet(record.id, name, field_id, value, previous))

    def set_private_notes(self, record: Record, notes: str | None) -> None:
        if notes != record.private_notes:
            self.record(PrivateNotesEdited(record.id, record.label, "private_notes", notes, record.private_notes))

    def replace_fields(self, tracker_id: str, wanted: Sequence[Field]) -> None:
        ids = {one.id for one in wanted}
        if len(ids) < len(wanted):
            raise Invalid("duplicate_field", "Two of the fields have the same id.")
        present = {one.id: one for one in self.fields_of(tracker_id)}
        for gone in [one for one in present.values() if one.id not in ids]:
            for record in self.records_of(tracker_id):
                self.set_value(record, gone.id, None)
            self.remove(gone)
        placed = [present.get(one.id) or self.add(one) for one in wanted]
        for one, given, position in zip(placed, wanted, sorted(one.position for one in placed), strict=True):
            self.edit(one, name=given.name, type=given.type, options=given.options, position=position)

    def remove_record(self, record: Record) -> None:
        self.set_private_notes(record, None)
        self.remove(record)

    def remove_tracker(self, tracker: Tracker) -> None:
        for record in self.records_of(tracker.id):
            self.remove_record(record)
        for one in self.fields_of(tracker.id):
            self.remove(one)
        self.remove(tracker)
