from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account, require_active
from attestary.domain.billing.wallet import Wallet
from attestary.domain.workspaces.workspace import Workspace


def payer_of(work: Work) -> str:
    """A person pays for themselves. For an organisation's key, the owner pays."""
    caller = work.caller
    payer_id = work.load(Workspace, caller.workspace_id).owner_id if caller.workspace_id else caller.account_id
    require_active(work.load(Account, payer_id).status)
    return payer_id


def charge(work: Work, price: int, reason: str) -> None:
    work.load(Wallet, payer_of(work)).spend(price, reason)
