from msgspec import Struct

from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import signed_in
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account, Theme

route = Routes(CASES, "Accounts")


class ThemeChoice(Struct):
    theme: Theme


@route("PUT /api/me/theme", allow=signed_in)
def set_theme(work: Work, body: ThemeChoice) -> ThemeChoice:
    """GET /api/auth/me gives it back."""
    work.load(Account, work.caller.account_id).choose_theme(body.theme)
    return body
