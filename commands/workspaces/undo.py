from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import workspace_as
from attestary.domain.log.undo import Reversible
from attestary.domain.workspaces import events
from attestary.domain.workspaces.roles import require_role
from attestary.domain.workspaces.workspace import Workspace


def may_undo(work: Work, event: Reversible) -> None:
    trail = event.header.trail
    if isinstance(event, events.WorkspaceRenamed | events.WorkspaceDescribed):
        workspace_as(work, trail, "admin")
        return
    work.caller.require_person()
    if isinstance(event, events.WorkspaceCreated | events.WorkspaceDeleted | events.WorkspaceRestored):
        require_role(work.load(Workspace, trail).roles.get(work.caller.account_id), "owner")
    else:
        workspace_as(work, trail, "admin")
