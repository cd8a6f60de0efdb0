from functools import partial
from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, signed_in
from attestary.commands.ports.work import Work
from attestary.commands.workspaces import workspaces as commands
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.roles import Role
from attestary.projections.workspaces.members import (
    Membership,
    memberships,
    own_workspace,
)

Description = Annotated[str, Meta(max_length=2000)] | None

route = Routes(DOCUMENTS, "Workspaces")


class NewWorkspace(Struct):
    name: str
    description: Description = None


class WorkspacePatch(Struct):
    name: str | UnsetType = UNSET
    description: Description | UnsetType = UNSET


class WorkspaceFilter(Struct):
    deleted: bool = False


class Workspace(Struct, rename="camel"):
    id: str
    name: str
    description: str | None
    created_by: str
    created_at: int
    updated_at: int
    role: Role


@route("GET /workspaces", allow=account_holder)
def list_workspaces(call: Call, reader: Reader, query: WorkspaceFilter) -> list[Workspace]:
    """The workspaces that the caller is a member of."""
    return [_workspace_response(call, one) for one in memberships(reader, call.caller.account_id, query.deleted)]


@route("GET /workspaces/default", allow=account_holder)
def get_default_workspace(call: Call) -> Workspace:
    """The oldest workspace that you made and own. If you have none, it is made."""
    return call.run(commands.default_workspace, reply=partial(_workspace_response, call))


@route("POST /workspaces", allow=account_holder, status=201)
def create_workspace(call: Call, work: Work, body: NewWorkspace) -> Workspace:
    """Makes a workspace, which the caller owns."""
    return get_workspace(call, work, commands.create_workspace(work, body.name, body.description))


@route("GET /workspaces/{id}", allow=account_holder, is_lookup=True)
def get_workspace(call: Call, reader: Reader, workspace_id: str) -> Workspace:
    """One workspace, with the caller's role in it."""
    return _workspace_response(call, own_workspace(reader, call.caller, workspace_id))


@route("PATCH /workspaces/{id}", allow=account_holder)
def update_workspace(call: Call, work: Work, workspace_id: str, body: WorkspacePatch) -> Workspace:
    """Changes a workspace's name or description."""
    commands.update_workspace(work, workspace_id, body.name, body.description)
    return get_workspace(call, work, workspace_id)


@route("DELETE /workspaces/{id}", allow=signed_in, status=204)
def delete_workspace(work: Work, workspace_id: str) -> None:
    """Nothing is destroyed: the owner can restore it."""
    commands.delete_workspace(work, workspace_id)


@route("POST /workspaces/{id}/restore", allow=signed_in)
def restore_workspace(call: Call, work: Work, workspace_id: str) -> Workspace:
    """Brings back a deleted workspace."""
    commands.restore_workspace(work, workspace_id)
    return get_workspace(call, work, workspace_id)


def _workspace_response(call: Call, found: Membership) -> Workspace:
    row = found.workspace
    return Workspace(
        id=row.id,
        name=row.name,
        description=row.description,
        created_by=row.created_by,
        created_at=call.profile.unix_time(row.created_at),
        updated_at=call.profile.unix_time(row.updated_at),
        role=found.role,
    )
