from typing import Literal

from attestary.commands.accounts.sessions import SessionTokens, open_session
from attestary.commands.context import Context
from attestary.commands.ports.credentials import Passwords, Tokens
from attestary.commands.ports.work import Work
from attestary.commands.workspaces.invites import accept_invite
from attestary.commands.workspaces.workspaces import create_default_workspace
from attestary.domain.accounts.account import Account, Status
from attestary.domain.accounts.caller import person
from attestary.domain.billing.wallet import Wallet
from attestary.domain.errors import Conflict, Forbidden
from attestary.domain.ids import new_id
from attestary.projections.accounts.accounts import account_by_email

Registration = Literal["open", "approval", "invite", "closed"]


def starting_status(registration: Registration, is_invited: bool) -> Status:
    if registration == "closed":
        raise Forbidden("registration_closed", "Registration is closed on this server.")
    if registration == "invite" and not is_invited:
        raise Forbidden("invite_required", "On this server, registering needs an invite.")
    return "pending" if registration == "approval" else "active"


def register(
    work: Work,
    account_id: str,
    *,
    email: str,
    name: str,
    password_hash: str | None,
    status: Status,
    credits: int,
    is_doubted: bool = False,
) -> None:
    if account_by_email(work, email):
        raise Conflict("email_exists", "An account with this email address already exists.")
    work.load(Account, account_id).register(email, name, password_hash, status, is_doubted)
    work.load(Wallet, account_id).grant(credits, "signup")
    create_default_workspace(work, account_id)


def sign_up(
    context: Context,
    *,
    email: str,
    name: str,
    password: str,
    invite: str,
    registration: Registration,
    mails_link: bool,
    credits: int,
    seconds: int,
    passwords: Passwords,
    tokens: Tokens,
) -> SessionTokens | None:
    """None while the account waits for an operator's approval. `mails_link` is for verifying the address."""
    status, account_id = starting_status(registration, is_invited=bool(invite)), new_id()
    password_hash = passwords.hash_password(password)

    def step(work: Work) -> SessionTokens | None:
        register(
            work,
            account_id,
            email=email,
            name=name,
            password_hash=password_hash,
            status=status,
            credits=credits,
            is_doubted=True,
        )
        if invite:
            accept_invite(work, invite, tokens=tokens)
        if mails_link and not (account := work.load(Account, account_id)).is_verified:
            account.request_verification(work.now)
        if status == "pending":
            return None
        return open_session(work, account_id, password_hash, seconds=seconds, tokens=tokens)

    return context.commit(step, person(account_id))
