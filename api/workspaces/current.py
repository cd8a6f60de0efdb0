from attestary.api.http.call import Call
from attestary.domain.errors import NotAMember
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.roles import Role
from attestary.projections.workspaces.members import default_workspace_id, membership


def current_workspace(call: Call, reader: Reader, needed: Role = "viewer") -> str:
    """The workspace that X-Workspace-Id names, else the caller's default one."""
    account_id = call.caller.account_id
    workspace_id = call.request.get_header("x-workspace-id") or default_workspace_id(reader, account_id)
    if workspace_id is None:
        raise NotAMember(
            "no_workspace", "Name a workspace with X-Workspace-Id, or make one with GET /workspaces/default."
        )
    return membership(reader, workspace_id, account_id, needed).workspace.id
