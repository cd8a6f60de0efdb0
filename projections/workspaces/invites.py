from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.workspaces.invite import (
    Invite,
    InviteAccepted,
    InviteRevoked,
    InviteSent,
    InviteStatus,
    invite_status,
    no_such_invite,
)
from attestary.domain.workspaces.roles import Role
from attestary.projections.workspaces.members import membership


class InviteRow(Struct, frozen=True):
    id: int
    workspace_id: str
    email: str
    role: Role
    inviter_id: str
    created_at: str
    expires_at: str
    status: InviteStatus = "pending"
    accepted_at: str | None = None
    accepted_by: str | None = None

    def status_at(self, now: str) -> InviteStatus:
        return invite_status(self.status, self.expires_at, now)


@read_model(InviteRow, ("workspace_id", "id"), ("email",))
def invites(rows: Rows[InviteRow], event: InviteSent | InviteAccepted | InviteRevoked) -> None:
    header = event.header
    match event:
        case InviteSent():
            rows.put(
                InviteRow(
                    id=event.id,
                    workspace_id=header.trail,
                    email=event.email,
                    role=event.role,
                    inviter_id=event.inviter_id,
                    created_at=header.time,
                    expires_at=event.expires_at,
                )
            )
        case InviteAccepted():
            rows.update(status="accepted", accepted_at=header.time, accepted_by=event.account_id)
        case InviteRevoked():
            rows.update(status="revoked")


def invite_by_id(reader: Reader, workspace_id: str, invite_id: int) -> InviteRow:
    if row := reader.get(invites, Invite.stream(workspace_id, str(invite_id))):
        return row
    raise no_such_invite()


def invites_of(reader: Reader, caller: Caller, workspace_id: str) -> list[InviteRow]:
    """Newest first."""
    membership(reader, workspace_id, caller.account_id, "admin")
    return reader.find(invites, {"workspace_id": workspace_id}, "id DESC")


def invites_to(reader: Reader, email: str) -> list[InviteRow]:
    return reader.find(invites, {"email": email})
