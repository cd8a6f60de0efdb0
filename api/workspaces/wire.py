from msgspec import Struct

from attestary.api.http.call import Call
from attestary.commands.ports.limits import Limit
from attestary.commands.workspaces.invites import invite_token
from attestary.domain.times import now_text, unix_milliseconds
from attestary.domain.workspaces.invite import InviteStatus
from attestary.domain.workspaces.roles import Role
from attestary.projections.workspaces.invites import InviteRow

INVITES = Limit("invites", 100, 3600)


class Invite(Struct, rename="camel"):
    """Its times are in milliseconds. `inviteToken` is for passing on by hand, and does not verify the address."""

    id: int
    workspace_id: str
    invite_token: str
    invited_email: str
    invited_by: str
    role: Role
    status: InviteStatus
    created_at: int
    expires_at: int
    accepted_at: int | None
    accepted_by: str | None


def invite_response(call: Call, row: InviteRow) -> Invite:
    return Invite(
        id=row.id,
        workspace_id=row.workspace_id,
        invite_token=invite_token(row, tokens=call.services.tokens),
        invited_email=row.email,
        invited_by=row.inviter_id,
        role=row.role,
        status=row.status_at(now_text()),
        created_at=unix_milliseconds(row.created_at),
        expires_at=unix_milliseconds(row.expires_at),
        accepted_at=unix_milliseconds(row.accepted_at) if row.accepted_at else None,
        accepted_by=row.accepted_by,
    )
