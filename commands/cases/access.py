from typing import TypeVar

from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import workspace_as
from attestary.domain.cases.case import AgentsReviewed, Case, CaseOpened, CaseWithdrawn
from attestary.domain.cases.draft import Brief, BriefDiscarded, BriefEdited
from attestary.domain.cases.things import Holder, ThingEvent
from attestary.domain.cases.trackers import PrivateNotesEdited
from attestary.domain.errors import Forbidden
from attestary.domain.workspaces.roles import Role, require_role

H = TypeVar("H", bound=Holder)


def editing(work: Work, kind: type[H], case_id: str, needed: Role = "editor") -> H:
    """A part of a case that the caller may change."""
    workspace_as(work, case_id, needed)
    if not work.load(Case, case_id).cases:
        require_role(None, needed)
    return work.load(kind, case_id)


def require_private_access(work: Work) -> None:
    if work.caller.kind == "agent":
        raise Forbidden("private_notes", "An agent can neither read nor write private notes.")


def may_undo(work: Work, event: ThingEvent) -> None:
    """What an agent may not do, it may not do by way of an undo."""
    workspace_as(work, event.header.trail, "editor")
    match event:
        case PrivateNotesEdited() if event.header.actor != work.caller.actor:
            require_private_access(work)
        case (
            CaseOpened()
            | CaseWithdrawn()
            | AgentsReviewed()
            | BriefEdited(field="signed_off")
            | BriefDiscarded(item=Brief(signed_off=True))
        ):
            work.caller.require_person()
