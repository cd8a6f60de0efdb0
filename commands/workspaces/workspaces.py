from msgspec import UNSET, UnsetType

from attestary.commands.context import Context
from attestary.commands.ports.work import Work
from attestary.domain.errors import Forbidden
from attestary.domain.ids import new_id
from attestary.domain.workspaces.roles import Role, require_role
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.workspaces.members import Membership, default_workspace_id, membership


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


def default_workspace(context: Context) -> Membership:
    """The oldest workspace that the caller made and owns. If there is none, it is made."""
    account_id = context.caller.account_id
    if workspace_id := default_workspace_id(context.reader, account_id):
        return membership(context.reader, workspace_id, account_id)

    def create(work: Work) -> Membership:
        work.lock(account_id)  # A second request waits, and then finds this workspace.
        workspace_id = default_workspace_id(work, account_id) or create_default_workspace(work, account_id)
        return membership(work, workspace_id, account_id)

    return context.commit(create)
