from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByTime
from attestary.api.http.policies import account_holder
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.billing.credits import Balance, LedgerEntry, balance_of, ledger_page

route = Routes(CASES, "Credits")


@route("GET /api/credits/balance", allow=account_holder, is_lookup=True)
def get_balance(reader: Reader, caller: Caller) -> Balance:
    """The caller's credits."""
    return balance_of(reader, caller.account_id)


@route("GET /api/credits/ledger", allow=account_holder)
def get_ledger(reader: Reader, caller: Caller, query: PageByTime) -> list[LedgerEntry]:
    """What added to the caller's credits and what spent them, a page at a time."""
    return ledger_page(reader, caller.account_id, query.cursor, query.size(usual=50, most=200))
