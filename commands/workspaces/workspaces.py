from msgspec import UNSET, UnsetType

from attestary.commands.ports.work import Work
from attestary.domain.errors import Forbidden
from attestary.domain.ids import new_id
from attestary.domain.workspaces.roles import Role, require_role
from attestary.domain.workspaces.workspace import Workspace


def workspace_as(work: Work, workspace_id: str, needed: Role) -> Workspace:
    """The workspace, if the caller has at least this role in it. The role holds until the change ends."""
    workspace = work.load(Workspace, workspace_id)
    workspace.require(work.caller.account_id, needed)
    return workspace


def create_workspace(work: Work, name: str, description: str | None) -> str:
    workspace_id = new_id()
    work.load(Workspace, workspace_id).create(name, description, work.caller.account_id)
    return workspace_id


def create_default_workspace(work: Work, account_id: str) -> str:
    workspace_id = new_id()
    work.load(Workspace, workspace_id).create("Default Workspace", None, account_id)
    return workspace_id


def update_workspace(work: Work, workspace_id: str, name: str | UnsetType, description: str | UnsetType | None) -> None:
    workspace = workspace_as(work, workspace_id, "admin")
    if name is not UNSET:
        workspace.rename(name)
    if description is not UNSET:
        workspace.describe(description)


def delete_workspace(work: Work, workspace_id: str) -> None:
    """The contract answers all but the owner with 403, a stranger too."""
    workspace = work.load(Workspace, workspace_id)
    if workspace.version and not workspace.is_deleted and work.caller.account_id not in workspace.roles:
        raise Forbidden("not_a_member", "Only its owner can delete a workspace.")
    workspace_as(work, workspace_id, "owner").delete()


def restore_workspace(work: Work, workspace_id: str) -> None:
    workspace = work.load(Workspace, workspace_id)
    require_role(workspace.roles.get(work.caller.account_id), "owner")
    workspace.restore()
