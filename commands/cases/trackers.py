from collections.abc import Mapping, Sequence
from typing import NamedTuple

from msgspec import UNSET, UnsetType

from attestary.commands.cases.access import editing, require_private_access
from attestary.commands.ports.work import Work
from attestary.domain.cases.board import Board, next_color
from attestary.domain.cases.evidence import Evidence
from attestary.domain.cases.things import chosen_id
from attestary.domain.cases.trackers import Field, FieldType, Record, Tracker, Trackers


class FieldPlan(NamedTuple):
    id: str | None
    name: str
    type: FieldType
    options: tuple[str, ...] | None = None


def add_tracker(work: Work, case_id: str, tracker_id: str, name: str) -> None:
    trackers = editing(work, Trackers, case_id)
    trackers.add(Tracker(id=tracker_id, name=name, color=next_color(len(trackers.trackers))))


def edit_tracker(work: Work, case_id: str, tracker_id: str, **values: object) -> None:
    trackers = editing(work, Trackers, case_id)
    trackers.edit(trackers.get(Tracker, tracker_id), **values)


def configure_tracker(work: Work, case_id: str, tracker_id: str, plans: Sequence[FieldPlan], **values: object) -> None:
    """A field with no id takes that of a present field of its name, and so keeps its values."""
    edit_tracker(work, case_id, tracker_id, **values)
    trackers, given = work.load(Trackers, case_id), {plan.id for plan in plans}
    by_name = {field.name: field.id for field in trackers.fields_of(tracker_id) if field.id not in given}
    fields = [_field(tracker_id, plan._replace(id=plan.id or by_name.pop(plan.name, None))) for plan in plans]
    trackers.replace_fields(tracker_id, fields)


def add_field(work: Work, case_id: str, tracker_id: str, plan: FieldPlan) -> Field:
    trackers = editing(work, Trackers, case_id)
    return trackers.add(_field(trackers.get(Tracker, tracker_id).id, plan))


def remove_tracker(work: Work, case_id: str, tracker_id: str) -> None:
    trackers = editing(work, Trackers, case_id)
    tracker = trackers.get(Tracker, tracker_id)
    _forget_records(work, case_id, {record.id for record in trackers.records_of(tracker_id)})
    trackers.remove_tracker(tracker)


def add_record(work: Work, case_id: str, tracker_id: str, record_id: str) -> Record:
    return editing(work, Trackers, case_id).add_record(tracker_id, record_id)


def edit_record(
    work: Work,
    case_id: str,
    tracker_id: str,
    record_id: str,
    values: Mapping[str, str],
    private_notes: str | UnsetType = UNSET,
    **others: object,
) -> Record:
    trackers = editing(work, Trackers, case_id)
    record = trackers.record_in(tracker_id, record_id)
    for field_id, value in values.items():
        trackers.set_value(record, field_id, value)
    if private_notes is not UNSET:
        require_private_access(work)
        trackers.set_private_notes(record, private_notes)
    trackers.edit(record, **others)
    return trackers.records[record_id]


def remove_record(work: Work, case_id: str, tracker_id: str, record_id: str) -> None:
    trackers = editing(work, Trackers, case_id)
    record = trackers.record_in(tracker_id, record_id)
    _forget_records(work, case_id, {record_id})
    trackers.remove_record(record)


def _field(tracker_id: str, plan: FieldPlan) -> Field:
    return Field(id=chosen_id(plan.id), tracker_id=tracker_id, name=plan.name, type=plan.type, options=plan.options)


def _forget_records(work: Work, case_id: str, record_ids: set[str]) -> None:
    work.load(Board, case_id).forget_records(record_ids)
    work.load(Evidence, case_id).forget_sources("record", record_ids)
