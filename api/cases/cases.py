from msgspec import UNSET, UnsetType

from attestary.api.cases.activity import FeedItem, feed_item_response
from attestary.api.cases.board import BoardColumn, BoardTask, column_response, task_response
from attestary.api.cases.drafts import CaseDraft, draft_response
from attestary.api.cases.evidence import EvidenceDoc, EvidenceGroup, document_response, group_response
from attestary.api.cases.people import Person, people_response
from attestary.api.cases.trackers import CaseTracker, tracker_response
from attestary.api.cases.wire import CASE, NewThing, Short, Wire, given
from attestary.api.http.contracts import CASES
from attestary.api.http.fields import AsOf
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.cases import cases as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.cases.case import Stage
from attestary.domain.log.read_model import Reader
from attestary.projections.cases.views import CaseView, case_view, case_views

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
    """The cases that the caller may open."""
    return [_case_response(view, caller) for view in case_views(reader, caller)]


@route("POST /api/cases", allow=account_holder, status=201)
def create_case(work: Work, body: NewCase) -> Case:
    """Opens a case for a visa type."""
    case_id = body.chosen_id
    commands.open_case(work, case_id, body.visa, body.name)
    return _case_response(case_view(work, work.caller, case_id), work.caller)


@route(f"GET {CASE}", allow=account_holder)
def get_case(reader: Reader, caller: Caller, case_id: str, query: AsOf) -> Case:
    """With `asOf`, the case as it was then. It takes today's right to read it."""
    return _case_response(case_view(reader, caller, case_id, query.time), caller)


@route(f"PATCH {CASE}", allow=account_holder)
def update_case(work: Work, case_id: str, body: CasePatch) -> Case:
    """Changes the fields of a case that are sent."""
    commands.edit_case(work, case_id, **{"name": UNSET} | given(body))
    return _case_response(case_view(work, work.caller, case_id), work.caller)


@route(f"DELETE {CASE}", allow=account_holder, status=204)
def delete_case(work: Work, case_id: str) -> None:
    """Nothing is destroyed: undo the change, or POST /workspaces/{id}/restore."""
    commands.delete_case(work, case_id)


@route(f"PUT {CASE}/claims/{{req:path}}", allow=account_holder)
def toggle_claim(work: Work, case_id: str, criterion: str) -> ClaimState:
    """Claims a criterion, or withdraws the claim if it stands."""
    return ClaimState(req=criterion, claimed=commands.toggle_claim(work, case_id, criterion))


@route(f"PATCH {CASE}/claims", allow=account_holder)
def set_claim(work: Work, case_id: str, body: ClaimState) -> ClaimState:
    """Sets or clears a claim, whatever it was. Sent twice, it does no more."""
    return ClaimState(req=body.req, claimed=commands.toggle_claim(work, case_id, body.req, body.claimed))


def _case_response(view: CaseView, caller: Caller) -> Case:
    case, details = view.file, view.file.details
    return Case(
        id=case.id,
        visa=details.visa,
        name=case.name,
        status=details.status,
        stage=details.stage,
        target=details.target,
        receipt=details.receipt,
        field=details.field,
        attorney=details.attorney,
        claims={name: name in case.claims for name in case.visa.reqs},
        cols=[column_response(column) for column in case.columns],
        tasks=[task_response(task, task.id in view.unreviewed_ids) for task in case.tasks],
        groups=[group_response(group) for group in case.groups],
        docs=[
            document_response(document, case.exhibits, document.id in view.unreviewed_ids)
            for document in case.documents
        ],
        people=people_response(view.people, caller),
        events=[feed_item_response(entry) for entry in view.feed],
        trackers=[tracker_response(tracker) for tracker in view.trackers],
        draft=draft_response(case) if case.brief else UNSET,
    )
