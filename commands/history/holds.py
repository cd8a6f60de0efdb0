from attestary.commands.ports.work import Work
from attestary.domain.history.custody import Custody
from attestary.domain.workspaces.roles import require_role
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.workspaces.holds import Hold, hold_on


def place_hold(work: Work, workspace_id: str, reason: str) -> Hold:
    _custody(work, workspace_id).place_hold(reason)
    return hold_on(work, work.caller, workspace_id)


def lift_hold(work: Work, workspace_id: str) -> None:
    _custody(work, workspace_id).lift_hold()


def _custody(work: Work, workspace_id: str) -> Custody:
    """Also of a deleted workspace, which a hold still keeps from erasure."""
    require_role(work.load(Workspace, workspace_id).roles.get(work.caller.account_id), "owner")
    work.caller.require_person()
    return work.load(Custody, workspace_id)
