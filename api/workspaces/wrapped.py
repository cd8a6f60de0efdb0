"""The two lists that the documents contract's own front end expects inside an object."""

from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.workspaces import members, workspaces
from attestary.domain.log.read_model import Reader

route = Routes(DOCUMENTS, "Workspaces")


class Workspaces(Struct):
    workspaces: list[workspaces.Workspace]


class Members(Struct):
    members: list[members.Member]


@route("GET /workspaces", allow=account_holder)
def list_workspaces(call: Call, reader: Reader, query: workspaces.WorkspaceFilter) -> Workspaces:
    """Lists your workspaces, oldest first."""
    return Workspaces(workspaces.list_workspaces(call, reader, query))


@route("GET /workspaces/{id}/members", allow=account_holder)
def list_members(call: Call, reader: Reader, workspace_id: str) -> Members:
    """Lists a workspace's members."""
    return Members(members.list_members(call, reader, workspace_id))
