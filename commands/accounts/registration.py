from typing import Literal

from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import create_default_workspace
from attestary.domain.accounts.account import Account, Status
from attestary.domain.billing.wallet import Wallet
from attestary.domain.errors import Forbidden

Registration = Literal["open", "approval", "closed"]


def starting_status(registration: Registration) -> Status:
    if registration == "closed":
        raise Forbidden("registration_closed", "Registration is closed on this server.")
    return "pending" if registration == "approval" else "active"


def register(
    work: Work, account_id: str, email: str, name: str, password_hash: str | None, status: Status, credits: int
) -> None:
    work.load(Account, account_id).register(email, name, password_hash, status)
    work.load(Wallet, account_id).grant(credits, "signup")
    create_default_workspace(work, account_id)
