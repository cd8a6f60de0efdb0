from msgspec import UNSET, UnsetType

from attestary.commands.cases.access import editing
from attestary.commands.ports.work import Work
from attestary.domain.cases.board import FIRST_COLUMNS, Board
from attestary.domain.cases.case import ONLY, Case, Details
from attestary.domain.cases.evidence import Evidence, Group
from attestary.domain.cases.visas import VISAS
from attestary.domain.errors import Conflict, Invalid
from attestary.domain.ids import new_id
from attestary.domain.workspaces.workspace import Workspace


def open_case(work: Work, case_id: str, visa_id: str, name: str | None) -> None:
    if (visa := VISAS.get(visa_id)) is None:
        raise Invalid("unknown_visa", f"The visa must be one of {', '.join(VISAS)}.")
    workspace = work.load(Workspace, case_id)
    if work.trail_size(case_id):
        raise Conflict("id_taken", "This id is already in use. Choose another, or leave it out.")
    workspace.create(name or f"{visa.name} petition", None, work.caller.account_id)
    work.load(Case, case_id).add(Details(id=ONLY, visa=visa.id))
    for column in FIRST_COLUMNS:
        work.load(Board, case_id).add_column(new_id(), column)
    for criterion in visa.reqs:
        work.load(Evidence, case_id).add(Group(id=new_id(), name=criterion, criterion=criterion))


def edit_case(work: Work, case_id: str, name: str | UnsetType, **details: object) -> None:
    case, workspace = editing(work, Case, case_id), work.load(Workspace, case_id)
    if name is not UNSET and name != workspace.name:
        workspace.require(work.caller.account_id, "admin")
        workspace.rename(name)
    case.edit(case.details, **details)


def delete_case(work: Work, case_id: str) -> None:
    editing(work, Case, case_id, "owner")
    work.caller.require_person()
    work.load(Workspace, case_id).delete()


def toggle_claim(work: Work, case_id: str, criterion: str) -> bool:
    return editing(work, Case, case_id).toggle_claim(criterion)


def review_agents(work: Work, case_id: str, through: int) -> None:
    case = editing(work, Case, case_id)
    work.caller.require_person()
    case.review_agents(through)
