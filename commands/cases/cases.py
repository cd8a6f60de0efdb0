from typing import NamedTuple

from msgspec import UNSET, UnsetType

from attestary.commands.cases.access import editing
from attestary.commands.context import Context
from attestary.commands.ports.trails import UndoRights
from attestary.commands.ports.work import Work
from attestary.commands.trails.undo import Undone, blocker_in_words, undo_change
from attestary.domain.cases.board import FIRST_COLUMNS, Board
from attestary.domain.cases.case import ONLY, Case, Details
from attestary.domain.cases.evidence import Evidence, Group
from attestary.domain.cases.visas import VISAS
from attestary.domain.errors import Conflict, Invalid
from attestary.domain.ids import new_id
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.cases.agent_changes import unreviewed
from attestary.projections.cases.cases import case_membership
from attestary.projections.workspaces.members import member


class Review(NamedTuple):
    """Numbers of changes by agents."""

    reviewed: int
    left: int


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


def toggle_claim(work: Work, case_id: str, criterion: str, wanted: bool | None = None) -> bool:
    return editing(work, Case, case_id).toggle_claim(criterion, wanted)


def review_agents(work: Work, case_id: str, through: int | None = None) -> Review:
    """Marks what agents did as reviewed: all of it, or up to that index of the trail."""
    case = editing(work, Case, case_id)
    work.caller.require_person()
    before = unreviewed(work, case_id)
    case.review_agents(before.last_index if through is None else min(through, before.last_index))
    left = len(unreviewed(work, case_id).changes)
    return Review(reviewed=len(before.changes) - left, left=left)


def undo_in_case(context: Context, case_id: str, change: str, *, rights: UndoRights) -> Undone:
    def step(work: Work) -> Undone:
        own = member(work, case_id, work.caller.account_id)
        if own is None or own.role != "owner":  # The owner can also undo the case's deletion.
            case_membership(work, case_id, work.caller.account_id, "editor")
        with blocker_in_words(work, case_id):
            return undo_change(work, rights, case_id, change)

    return context.commit_planned(step)
