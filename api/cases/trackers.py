from typing import Annotated

from msgspec import UNSET, Meta, UnsetType, field

from attestary.api.cases.board import Restyling
from attestary.api.cases.wire import CASE, Long, NewId, NewThing, Short, Wire, given
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.cases import trackers as commands
from attestary.commands.ports.work import Work
from attestary.domain.cases.trackers import Field, FieldType, Record
from attestary.domain.errors import Malformed
from attestary.projections.cases.views import TrackerView, tracker_view, visible_records

TRACKER = f"{CASE}/trackers/{{trackerId}}"
RECORD = f"{TRACKER}/records/{{recordId}}"

Choices = Annotated[tuple[Short, ...], Meta(max_length=200)]

route = Routes(CASES, "Case trackers")


class NewTracker(NewThing):
    name: Short = "New tracker"


class NewField(NewThing, kw_only=True):
    name: Short
    type: FieldType
    options: Choices | None = None

    def plan(self) -> commands.FieldPlan:
        return commands.FieldPlan(id=self.id, name=self.name, type=self.type, options=self.options)


class Configuration(Wire):
    name: Short
    statuses: Choices
    preset: Short
    fields: Annotated[list[NewField], Meta(max_length=100)]


class RecordPatch(Wire):
    """`values` changes only the fields that it names."""

    values: dict[str, Long] = field(default_factory=dict)
    status: Short | UnsetType = UNSET
    next_action: Short | UnsetType = UNSET
    criterion: Short | UnsetType | None = field(default=UNSET, name="req")
    notes: Long | UnsetType = UNSET
    private_notes: Long | UnsetType = UNSET


class NewValue(Wire):
    value: Long
    field_id: str | None = None


class TrackerField(Wire):
    id: str
    name: str
    type: FieldType
    options: tuple[str, ...] | None = None


class TrackerRecord(Wire):
    id: str
    values: dict[str, str]
    status: str
    next_action: str
    req: str | None
    notes: str | None = None
    private_notes: str | None = None


class CaseTracker(Wire):
    id: str
    name: str
    color: str
    fields: list[TrackerField]
    statuses: tuple[str, ...]
    records: list[TrackerRecord]
    preset: str | None = None


@route(f"POST {CASE}/trackers", allow=account_holder, status=201)
def add_tracker(work: Work, case_id: str, body: NewTracker) -> NewId:
    """Adds a tracker to a case."""
    tracker_id = body.chosen_id
    commands.add_tracker(work, case_id, tracker_id, body.name)
    return NewId(tracker_id)


@route(f"PATCH {TRACKER}", allow=account_holder)
def update_tracker(work: Work, case_id: str, tracker_id: str, body: Restyling) -> CaseTracker:
    """Changes the fields of a tracker that are sent."""
    commands.edit_tracker(work, case_id, tracker_id, **given(body))
    return tracker_response(tracker_view(work, work.caller, case_id, tracker_id))


@route(f"DELETE {TRACKER}", allow=account_holder, status=204)
def delete_tracker(work: Work, case_id: str, tracker_id: str) -> None:
    """Deletes a tracker."""
    commands.remove_tracker(work, case_id, tracker_id)


@route(f"POST {TRACKER}/fields", allow=account_holder, status=201)
def add_tracker_field(work: Work, case_id: str, tracker_id: str, body: NewField) -> TrackerField:
    """Adds a field to a tracker."""
    return _field_response(commands.add_field(work, case_id, tracker_id, body.plan()))


@route(f"PUT {TRACKER}/configure", allow=account_holder)
def configure_tracker(work: Work, case_id: str, tracker_id: str, body: Configuration) -> CaseTracker:
    """A field that keeps its id or its name keeps its values."""
    plans = [one.plan() for one in body.fields]
    commands.configure_tracker(
        work, case_id, tracker_id, plans, name=body.name, statuses=body.statuses, preset=body.preset
    )
    return tracker_response(tracker_view(work, work.caller, case_id, tracker_id))


@route(f"POST {TRACKER}/records", allow=account_holder, status=201)
def add_record(work: Work, case_id: str, tracker_id: str, body: NewThing) -> TrackerRecord:
    """Adds an empty record to a tracker."""
    return _record_response(commands.add_record(work, case_id, tracker_id, body.chosen_id))


@route(f"PATCH {RECORD}", allow=account_holder)
def update_record(work: Work, case_id: str, tracker_id: str, record_id: str, body: RecordPatch) -> TrackerRecord:
    """Changes the fields of a record that are sent."""
    record = commands.edit_record(work, case_id, tracker_id, record_id, **given(body))
    return _record_response(visible_records(work, work.caller, case_id, [record])[0])


@route(f"DELETE {RECORD}", allow=account_holder, status=204)
def delete_record(work: Work, case_id: str, tracker_id: str, record_id: str) -> None:
    """Deletes a record."""
    commands.remove_record(work, case_id, tracker_id, record_id)


@route(f"PUT {RECORD}/values/{{fieldId}}", allow=account_holder)
def set_record_value(
    work: Work, case_id: str, tracker_id: str, record_id: str, field_id: str, body: NewValue
) -> TrackerRecord:
    """Sets one field of a record."""
    if body.field_id not in (None, field_id):
        raise Malformed("id_mismatch", "The fieldId in the body is not the one in the path.")
    return update_record(work, case_id, tracker_id, record_id, RecordPatch({field_id: body.value}))


def tracker_response(view: TrackerView) -> CaseTracker:
    tracker = view.tracker
    return CaseTracker(
        id=tracker.id,
        name=tracker.name,
        color=tracker.color,
        fields=[_field_response(one) for one in view.fields],
        statuses=tracker.statuses,
        records=[_record_response(one) for one in view.records],
        preset=tracker.preset,
    )


def _field_response(one: Field) -> TrackerField:
    return TrackerField(id=one.id, name=one.name, type=one.type, options=one.options)


def _record_response(one: Record) -> TrackerRecord:
    return TrackerRecord(
        id=one.id,
        values=one.values,
        status=one.status,
        next_action=one.next_action,
        req=one.criterion,
        notes=one.notes,
        private_notes=one.private_notes,
    )
