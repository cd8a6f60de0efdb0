from typing import Literal

from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import number_in
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone, signed_in
from attestary.api.workspaces.wire import INVITES, Invite, invite_response
from attestary.commands.ports.work import Work
from attestary.commands.workspaces import invites as commands
from attestary.domain.log.read_model import Reader
from attestary.domain.times import now_text, unix_milliseconds
from attestary.domain.workspaces.invite import InviteStatus
from attestary.domain.workspaces.roles import Role
from attestary.projections.accounts.accounts import name_of
from attestary.projections.cases.cases import is_case
from attestary.projections.workspaces.invites import invites_of

route = Routes(DOCUMENTS, "Workspaces")


class NewInvite(Struct):
    email: str
    role: Role = "editor"


class InviteFilter(Struct):
    status: Literal["all", "pending"] = "all"


class Invites(Struct):
    invites: list[Invite]


class InvitedTo(Struct, rename="camel"):
    workspace_id: str
    workspace_name: str
    is_case: bool


class InvitePreview(InvitedTo, rename="camel"):
    """`invitedBy` is a name."""

    invited_email: str
    invited_by: str
    role: Role
    status: InviteStatus
    expires_at: int
    is_valid: bool


class AcceptedInvite(InvitedTo):
    success: bool = True


@route("POST /workspaces/{id}/invites", allow=signed_in, status=201, limit=INVITES)
def send_invite(call: Call, work: Work, workspace_id: str, body: NewInvite) -> Invite:
    """Mails a link to an address, which need have no account. The link works once, for a week."""
    return invite_response(call, commands.send_invite(work, workspace_id, email=body.email, role=body.role))


@route("GET /workspaces/{id}/invites", allow=signed_in)
def list_invites(call: Call, reader: Reader, workspace_id: str, query: InviteFilter) -> Invites:
    """Lists a workspace's or a case's invites for an admin, newest first."""
    invites = [invite_response(call, row) for row in invites_of(reader, call.caller, workspace_id)]
    return Invites([one for one in invites if query.status in ("all", one.status)])


@route("DELETE /workspaces/{id}/invites/{inviteId}", allow=signed_in, status=204)
def revoke_invite(work: Work, workspace_id: str, invite_id: str) -> None:
    """Ends an invite that has not been accepted."""
    commands.revoke_invite(work, workspace_id, number_in(invite_id, "pending invite"))


@route("GET /invites/{token}", allow=anyone)
def get_invite(call: Call, reader: Reader, token: str) -> InvitePreview:
    """Tells whoever has the link what it is for."""
    invite, workspace, _ = commands.open_invite(reader, token, tokens=call.services.tokens)
    status = invite.status_at(now_text())
    return InvitePreview(
        workspace_id=workspace.id,
        workspace_name=workspace.name,
        is_case=is_case(reader, workspace.id),
        invited_email=invite.email,
        invited_by=name_of(reader, invite.inviter_id),
        role=invite.role,
        status=status,
        expires_at=unix_milliseconds(invite.expires_at),
        is_valid=status == "pending",
    )


@route("POST /invites/{token}/accept", allow=signed_in)
def accept_invite(call: Call, work: Work, token: str) -> AcceptedInvite:
    """Joins, if the invite is for your account's address."""
    workspace = commands.accept_invite(work, token, tokens=call.services.tokens).workspace
    return AcceptedInvite(workspace_id=workspace.id, workspace_name=workspace.name, is_case=is_case(work, workspace.id))
