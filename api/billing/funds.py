from attestary.api.http.call import Call
from attestary.domain.billing.wallet import require_credits
from attestary.domain.log.read_model import Reader
from attestary.projections.billing.credits import balance_of
from attestary.projections.workspaces.workspaces import workspace_by_id


def affordable_price(call: Call, credits: int) -> int:
    """Refuses before the work is done. It is the wallet, in the transaction, that prevents an overdraft."""
    caller, price = call.caller, call.services.settings.price(credits)

    def balance(reader: Reader) -> int:
        workspace = caller.workspace_id and workspace_by_id(reader, caller.workspace_id)
        return balance_of(reader, workspace.owner_id if workspace else caller.account_id).balance

    require_credits(call.read(balance), price)
    return price
