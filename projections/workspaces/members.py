from typing import NamedTuple

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Forbidden, NotAMember
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.workspaces.events import (
    MemberAdded,
    MemberRemoved,
    OwnershipTransferred,
    RoleChanged,
    WorkspaceCreated,
)
from attestary.domain.workspaces.roles import Role, require_role
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.workspaces.workspaces import WorkspaceRow, workspace_by_id

DEFAULT_WORKSPACE = "default"  # What a client may say in place of its default workspace's id.


class MemberRow(Struct, frozen=True):
    workspace_id: str
    account_id: str
    role: Role
    joined_at: str


class Membership(NamedTuple):
    workspace: WorkspaceRow
    role: Role


@read_model(MemberRow, ("account_id", "joined_at"))
def members(
    rows: Rows[MemberRow], event: WorkspaceCreated | MemberAdded | RoleChanged | MemberRemoved | OwnershipTransferred
) -> None:
    header = event.header
    match event:
        case WorkspaceCreated():
            rows.put(
                MemberRow(workspace_id=header.trail, account_id=event.owner_id, role="owner", joined_at=header.time),
                event.owner_id,
            )
        case MemberAdded():
            rows.put(
                MemberRow(
                    workspace_id=header.trail, account_id=event.account_id, role=event.role, joined_at=header.time
                ),
                event.account_id,
            )
        case RoleChanged():
            rows.update(event.account_id, role=event.role)
        case MemberRemoved():
            rows.delete(event.account_id)
        case OwnershipTransferred():
            rows.update(event.previous_id, role="admin")
            rows.update(event.account_id, role="owner")


def member(reader: Reader, workspace_id: str, account_id: str) -> MemberRow | None:
    return reader.get(members, Workspace.stream(workspace_id), account_id)


def members_of(reader: Reader, workspace_id: str) -> list[MemberRow]:
    return reader.find(members, {"stream": Workspace.stream(workspace_id)}, "joined_at")


def membership(reader: Reader, workspace_id: str, account_id: str, needed: Role = "viewer") -> Membership:
    """Refuses unless the account has at least this role in a live workspace."""
    found, workspace = member(reader, workspace_id, account_id), workspace_by_id(reader, workspace_id)
    role = require_role(found.role if found and workspace and not workspace.is_deleted else None, needed)
    assert workspace
    return Membership(workspace, role)


def memberships(reader: Reader, account_id: str, deleted: bool = False) -> list[Membership]:
    """Oldest first. A deleted workspace shows only to its owner, who can restore it."""
    return [
        Membership(workspace, row.role)
        for row in reader.find(members, {"account_id": account_id}, "joined_at")
        if (workspace := workspace_by_id(reader, row.workspace_id))
        and workspace.is_deleted == deleted
        and (row.role == "owner" or not deleted)
    ]


def default_workspace_id(reader: Reader, account_id: str) -> str | None:
    """The oldest live workspace that the account made and still owns."""
    own = (one.workspace for one in memberships(reader, account_id) if one.role == "owner")
    return next((workspace.id for workspace in own if workspace.created_by == account_id), None)


def no_default_workspace() -> NotAMember:
    return NotAMember("no_workspace", "Name a workspace with X-Workspace-Id, or make one with GET /workspaces/default.")


def current_workspace(reader: Reader, caller: Caller, named: str, needed: Role = "viewer") -> str:
    """The workspace that the request names, else the caller's default one."""
    workspace_id = named or default_workspace_id(reader, caller.account_id)
    if workspace_id is None:
        raise no_default_workspace()
    return membership(reader, workspace_id, caller.account_id, needed).workspace.id


def own_workspace(reader: Reader, caller: Caller, workspace_id: str) -> Membership:
    return membership(reader, workspace_id, caller.account_id)


def fellow_members(reader: Reader, caller: Caller, workspace_id: str) -> list[MemberRow]:
    membership(reader, workspace_id, caller.account_id)
    return members_of(reader, workspace_id)


def require_member(reader: Reader, workspace_id: str, account_id: str, needed: Role = "viewer") -> None:
    """For the routes whose contract answers a stranger with 403."""
    try:
        membership(reader, workspace_id, account_id, needed)
    except NotAMember as refusal:
        raise Forbidden("not_a_member", refusal.message) from None


def sees_private_in(reader: Reader, caller: Caller, workspace_id: str) -> bool:
    """Whether the caller, who may read the workspace, also sees what is private in it."""
    found = member(reader, workspace_id, caller.account_id)
    return caller.kind != "agent" and (found is None or found.role != "viewer")
