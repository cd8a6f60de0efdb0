from msgspec import Struct

from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import signed_in
from attestary.commands.accounts.preferences import choose_theme
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Theme

route = Routes(CASES, "Accounts")


class ThemeChoice(Struct):
    theme: Theme


@route("PUT /api/me/theme", allow=signed_in)
def set_theme(work: Work, body: ThemeChoice) -> ThemeChoice:
    """GET /api/auth/me gives it back."""
    choose_theme(work, body.theme)
    return body
