from datetime import timedelta
from typing import Literal

from attestary.domain.accounts.credentials import checked_email
from attestary.domain.errors import Forbidden, Gone, NotFound
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.times import shifted
from attestary.domain.workspaces.roles import Role, grantable

InviteStatus = Literal["pending", "accepted", "revoked", "expired"]

INVITE_LIFE = timedelta(days=7)


class InviteSent(Event):
    TOPIC = "invite.sent"
    TEXT = "Invited {email} as {role}"
    PRIVATE = True
    id: int
    email: str
    role: Role
    inviter_id: str
    expires_at: str

    def apply(self, invite: "Invite") -> None:
        invite.status, invite.email, invite.expires_at = "pending", self.email, self.expires_at


class InviteAccepted(Event):
    TOPIC = "invite.accepted"
    TEXT = "Accepted an invite"
    account_id: str

    def apply(self, invite: "Invite") -> None:
        invite.status = "accepted"


class InviteRevoked(Event):
    TOPIC = "invite.revoked"
    TEXT = "Revoked an invite"

    def apply(self, invite: "Invite") -> None:
        invite.status = "revoked"


def invite_status(status: InviteStatus, expires_at: str, now: str) -> InviteStatus:
    return "expired" if status == "pending" and now >= expires_at else status


def no_such_invite() -> NotFound:
    return NotFound("invite_not_found", "There is no such invite.")


class Invite(Aggregate):
    """An offer of a role to one address. It has a stream of its own, so that the address can be erased."""

    KIND = "invite"

    status: InviteStatus | None = None
    email: str = ""
    expires_at: str = ""

    def send(self, invite_id: int, email: str, role: Role, inviter_id: str, now: str) -> None:
        self.record(InviteSent(invite_id, checked_email(email), grantable(role), inviter_id, shifted(now, INVITE_LIFE)))

    def accept(self, account_id: str, email: str, now: str) -> None:
        if self.status is None:
            raise no_such_invite()
        if (status := invite_status(self.status, self.expires_at, now)) != "pending":
            raise Gone(f"invite_{status}", f"This invite is {status}, and no longer works. Ask for a new one.")
        if email != self.email:
            raise Forbidden("invite_for_another", f"This invite is for {self.email}. Use an account with that address.")
        self.record(InviteAccepted(account_id))

    def revoke(self) -> None:
        if self.status != "pending":
            raise no_such_invite()
        self.record(InviteRevoked())
