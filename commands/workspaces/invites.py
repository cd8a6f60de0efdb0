"""An invite has two links. Both admit only its address, and the mailed one also proves that address.

The other is shown to admins, to pass on by hand. If it proved anything, they could verify any address for themselves.
"""

from datetime import timedelta
from typing import NamedTuple

from attestary.commands.ports.credentials import Tokens
from attestary.commands.ports.mail import Mailer
from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import workspace_as
from attestary.domain.accounts.account import Account
from attestary.domain.accounts.credentials import checked_email
from attestary.domain.errors import Conflict, Gone, Unauthenticated
from attestary.domain.log.read_model import Reader
from attestary.domain.times import in_words, now_text, shifted, unix_seconds
from attestary.domain.workspaces.invite import Invite, InviteSent, no_such_invite
from attestary.domain.workspaces.roles import Role
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.accounts.accounts import account_by_email, account_by_id, is_active, known, name_of
from attestary.projections.workspaces.invites import InviteRow, invite_by_id, invites_to
from attestary.projections.workspaces.workspaces import WorkspaceRow, workspace_by_id

_RECOGNISED_FOR = timedelta(days=365)  # So that an old link can say that its invite has expired.

_INVITE_TEXT = """\
{inviter} invites you to “{workspace}” on Attestary. To accept, open this link:

{link}

It works once, for this address only, until {expiry}. If you do not know the sender, ignore this message.
"""


class OpenedInvite(NamedTuple):
    invite: InviteRow
    workspace: WorkspaceRow
    proves_address: bool


def send_invite(work: Work, workspace_id: str, *, email: str, role: Role) -> InviteRow:
    """It replaces an earlier invite of the same address."""
    workspace, email = workspace_as(work, workspace_id, "admin"), checked_email(email)
    if (account := account_by_email(work, email)) and account.id in workspace.roles:
        raise Conflict("already_a_member", "This person is already a member.")
    for earlier in invites_to(work, email):
        if earlier.workspace_id == workspace_id and earlier.status_at(work.now) == "pending":
            _invite(work, workspace_id, earlier.id).revoke()
    invite_id = work.next_number()
    _invite(work, workspace_id, invite_id).send(invite_id, email, role, work.caller.account_id, work.now)
    return invite_by_id(work, workspace_id, invite_id)


def revoke_invite(work: Work, workspace_id: str, invite_id: int) -> None:
    workspace_as(work, workspace_id, "admin")
    _invite(work, workspace_id, invite_id).revoke()


def invite_token(invite: InviteRow, *, tokens: Tokens, is_mailed: bool = False) -> str:
    expires_at = unix_seconds(shifted(invite.expires_at, _RECOGNISED_FOR))
    return tokens.sign("invite", invite.workspace_id, expires_at, id=invite.id, mailed=is_mailed)


def mail_invite(reader: Reader, event: InviteSent, *, page: str, tokens: Tokens, mailer: Mailer | None) -> None:
    invite = invite_by_id(reader, event.header.trail, event.id)
    workspace = workspace_by_id(reader, invite.workspace_id)
    if mailer and workspace and invite.status_at(now_text()) == "pending":
        text = _INVITE_TEXT.format(
            inviter=name_of(reader, invite.inviter_id),
            workspace=workspace.name,
            link=f"{page}/{invite_token(invite, tokens=tokens, is_mailed=True)}",
            expiry=in_words(invite.expires_at),
        )
        mailer.send(invite.email, "You are invited to Attestary", text)


def open_invite(reader: Reader, token: str, *, tokens: Tokens) -> OpenedInvite:
    try:
        claims = tokens.read("invite", token)
    except Unauthenticated:
        raise no_such_invite() from None
    workspace = workspace_by_id(reader, claims["sub"])
    if workspace is None or workspace.is_deleted:
        raise no_such_invite()
    invite = invite_by_id(reader, workspace.id, claims["id"])
    return OpenedInvite(invite=invite, workspace=workspace, proves_address=claims["mailed"])


def accept_invite(work: Work, token: str, *, tokens: Tokens) -> OpenedInvite:
    opened, account = open_invite(work, token, tokens=tokens), known(account_by_id(work, work.caller.account_id))
    invite, workspace = opened.invite, work.load(Workspace, opened.workspace.id)
    _invite(work, invite.workspace_id, invite.id).accept(account.id, account.email, work.now)
    if workspace.roles.get(invite.inviter_id) not in ("admin", "owner") or not is_active(work, invite.inviter_id):
        raise Gone("invite_revoked", "Whoever sent this invite may no longer invite. Ask for a new one.")
    workspace.add_member(account.id, invite.role)
    if opened.proves_address:
        work.load(Account, account.id).verify_address()
    return opened


def _invite(work: Work, workspace_id: str, invite_id: int) -> Invite:
    return work.load(Invite, workspace_id, str(invite_id))
