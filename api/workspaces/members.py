from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, signed_in
from attestary.api.http.replies import Ok
from attestary.commands.ports.work import Work
from attestary.commands.workspaces import members as commands
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.roles import Role
from attestary.projections.accounts.accounts import name_of
from attestary.projections.workspaces.members import MemberRow, fellow_members, member

route = Routes(DOCUMENTS, "Workspaces")


class NewRole(Struct):
    role: Role


class NewMember(NewRole, rename="camel"):
    """Name the person by `userId` or by `email`."""

    user_id: str | None = None
    email: str | None = None


class Heir(Struct, rename="camel"):
    user_id: str


class Member(Struct, rename="camel"):
    workspace_id: str
    user_id: str
    display_name: str
    role: Role
    joined_at: int


@route("GET /workspaces/{id}/members", allow=account_holder)
def list_members(call: Call, reader: Reader, workspace_id: str) -> list[Member]:
    """A workspace's members, with their roles."""
    return [_member_response(call, reader, row) for row in fellow_members(reader, call.caller, workspace_id)]


@route("POST /workspaces/{id}/members", allow=signed_in, status=201)
def add_member(call: Call, work: Work, workspace_id: str, body: NewMember) -> Member:
    """Adds an account to a workspace, by its id or its address."""
    account_id = commands.add_named_member(
        work,
        workspace_id,
        account_id=body.user_id,
        email=body.email,
        role=body.role,
        verified_only=call.services.settings.verify_email,
    )
    return _member_response(call, work, member(work, workspace_id, account_id))


@route("PATCH /workspaces/{id}/members/{userId}", allow=signed_in)
def change_member_role(call: Call, work: Work, workspace_id: str, account_id: str, body: NewRole) -> Member:
    """Gives a member another role."""
    commands.change_role(work, workspace_id, account_id, body.role)
    return _member_response(call, work, member(work, workspace_id, account_id))


@route("DELETE /workspaces/{id}/members/{userId}", allow=signed_in, status=204)
def remove_member(work: Work, workspace_id: str, account_id: str) -> None:
    """An admin removes a member, or a member leaves."""
    commands.remove_member(work, workspace_id, account_id)


@route("POST /workspaces/{id}/transfer", allow=signed_in, status=202)
def offer_ownership(work: Work, workspace_id: str, body: Heir) -> Ok:
    """The owner pays, so the member must accept."""
    commands.offer_ownership(work, workspace_id, body.user_id)
    return Ok()


@route("POST /workspaces/{id}/transfer/accept", allow=signed_in)
def accept_ownership(call: Call, work: Work, workspace_id: str) -> Member:
    """Takes over a workspace that its owner has offered to the caller."""
    commands.accept_ownership(work, workspace_id)
    return _member_response(call, work, member(work, workspace_id, work.caller.account_id))


def _member_response(call: Call, reader: Reader, row: MemberRow | None) -> Member:
    assert row
    name = name_of(reader, row.account_id)
    return Member(
        workspace_id=row.workspace_id,
        user_id=row.account_id,
        display_name=name,
        role=row.role,
        joined_at=call.profile.unix_time(row.joined_at),
    )
