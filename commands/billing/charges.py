from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account, require_active
from attestary.domain.accounts.caller import Caller
from attestary.domain.billing.wallet import Wallet, require_credits
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.billing.credits import balance_of
from attestary.projections.workspaces.workspaces import workspace_by_id


def payer_of(work: Work) -> str:
    """A person pays for themselves. For an organisation's key, the owner pays."""
    caller = work.caller
    payer_id = work.load(Workspace, caller.workspace_id).owner_id if caller.workspace_id else caller.account_id
    require_active(work.load(Account, payer_id).status)
    return payer_id


def charge(work: Work, price: int, reason: str) -> None:
    work.load(Wallet, payer_of(work)).spend(price, reason)


def require_affordable(reader: Reader, caller: Caller, price: int) -> None:
    """Refuses before the work is done. It is the wallet, in the transaction, that prevents an overdraft."""
    workspace = workspace_by_id(reader, caller.workspace_id) if caller.workspace_id else None
    require_credits(balance_of(reader, workspace.owner_id if workspace else caller.account_id).balance, price)
