from contextlib import nullcontext
from typing import Any

from msgspec import UNSET, UnsetType

from attestary.api.cases.activity import FeedItem, feed
from attestary.api.cases.board import BoardColumn, BoardTask, worded_column, worded_task
from attestary.api.cases.drafts import CaseDraft, worded_draft
from attestary.api.cases.evidence import EvidenceDoc, EvidenceGroup, worded_document, worded_group
from attestary.api.cases.people import Person, people_of
from attestary.api.cases.trackers import CaseTracker, worded_tracker
from attestary.api.cases.wire import CASE, NewThing, Short, Wire, given
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.paging import AsOf
from attestary.api.http.policies import account_holder
from attestary.commands.cases import cases as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.cases.case import Stage
from attestary.domain.log.read_model import Reader, ReadModel
from attestary.infra.store.past import as_of
from attestary.projections.cases.agent_changes import unreviewed
from attestary.projections.cases.cases import case_file, case_ids_of, case_membership
from attestary.projections.cases.models import CASE_MODELS
from attestary.projections.trails.trails import sees_private
from attestary.projections.workspaces.members import members
from attestary.projections.workspaces.workspaces import workspaces

_CASE_MODELS: list[ReadModel[Any]] = [*CASE_MODELS, workspaces, members]

route = Routes(CASES, "Cases")


class NewCase(NewThing, kw_only=True):
    visa: str
    name: Short | None = None


class CasePatch(Wire):
    name: Short | UnsetType = UNSET
    status: Short | UnsetType = UNSET
    stage: Stage | UnsetType = UNSET
    target: Short | UnsetType = UNSET
    receipt: Short | UnsetType = UNSET
    field: Short | UnsetType = UNSET
    attorney: Short | UnsetType = UNSET


class Case(Wire):
    id: str
    visa: str
    name: str
    status: str
    stage: Stage
    target: str
    receipt: str
    field: str
    attorney: str
    claims: dict[str, bool]
    cols: list[BoardColumn]
    tasks: list[BoardTask]
    groups: list[EvidenceGroup]
    docs: list[EvidenceDoc]
    people: list[Person]
    events: list[FeedItem]
    trackers: list[CaseTracker]
    draft: CaseDraft | UnsetType = UNSET


class ClaimState(Wire):
    req: str
    claimed: bool


@route("GET /api/cases", allow=account_holder)
def list_cases(reader: Reader, caller: Caller) -> list[Case]:
    with reader.snapshot():
        return [assembled(reader, reader, caller, case_id) for case_id in case_ids_of(reader, caller.account_id)]


@route("POST /api/cases", allow=account_holder, status=201)
def create_case(work: Work, body: NewCase) -> Case:
    case_id = body.chosen_id
    commands.open_case(work, case_id, body.visa, body.name)
    return assembled(work, work, work.caller, case_id)


@route(f"GET {CASE}", allow=account_holder)
def get_case(call: Call, case_id: str, query: AsOf) -> Case:
    """With `asOf`, the case as it was then. It takes today's right to read it."""

    def read(today: Reader) -> Case:
        with today.snapshot():
            case_membership(today, case_id, call.caller.account_id)
            with as_of(today, case_id, query.time, _CASE_MODELS) if query.time else nullcontext(today) as state:
                return assembled(state, today, call.caller, case_id)

    return call.read(read)


@route(f"PATCH {CASE}", allow=account_holder)
def update_case(work: Work, case_id: str, body: CasePatch) -> Case:
    commands.edit_case(work, case_id, **{"name": UNSET} | given(body))
    return assembled(work, work, work.caller, case_id)


@route(f"DELETE {CASE}", allow=account_holder, status=204)
def delete_case(work: Work, case_id: str) -> None:
    """Nothing is destroyed: undo the change, or POST /workspaces/{id}/restore."""
    commands.delete_case(work, case_id)


@route(f"PUT {CASE}/claims/{{req:path}}", allow=account_holder)
def toggle_claim(work: Work, case_id: str, criterion: str) -> ClaimState:
    return ClaimState(criterion, commands.toggle_claim(work, case_id, criterion))


def assembled(state: Reader, today: Reader, caller: Caller, case_id: str) -> Case:
    """`state` may be of an earlier time. Names and rights are always today's."""
    case, pending = case_file(state, case_id), unreviewed(state, case_id)
    details, shows_private = case.details, sees_private(today, caller, case_id)
    return Case(
        id=case_id,
        visa=details.visa,
        name=case.name,
        status=details.status,
        stage=details.stage,
        target=details.target,
        receipt=details.receipt,
        field=details.field,
        attorney=details.attorney,
        claims={name: name in case.claims for name in case.visa.reqs},
        cols=list(map(worded_column, case.columns)),
        tasks=[worded_task(task, task.id in pending.thing_ids) for task in case.tasks],
        groups=list(map(worded_group, case.groups)),
        docs=[worded_document(document, document.id in pending.thing_ids) for document in case.documents],
        people=people_of(state, today, caller, case_id),
        events=feed(state, today, case_id, pending),
        trackers=[worded_tracker(one, case.fields, case.records, shows_private) for one in case.trackers],
        draft=worded_draft(case) if case.brief else UNSET,
    )
