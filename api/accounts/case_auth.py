"""Sign-in as the cases contract has it: one token that lasts a week."""

from msgspec import Struct

from attestary.api.accounts.signing_in import PASSWORD_CHECKS, Pending, SignIn, SignUp, set_cookie, sign_in, sign_up
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, anyone, signed_in
from attestary.commands.accounts.sessions import SessionTokens, sign_out
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Theme
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import AccountRow, account_by_id, known

WEEK = 7 * 24 * 3600

route = Routes(CASES, "Accounts")


class Applicant(SignUp):
    name: str


class Profile(Struct, omit_defaults=True, rename="camel"):
    id: str
    name: str
    email: str
    email_verified: bool
    theme: Theme | None = None
    operator: bool = False


class WeekToken(Struct):
    token: str
    user: Profile


@route("POST /api/auth/register", allow=anyone, status=(201, 202), limit=PASSWORD_CHECKS)
def register(call: Call, body: Applicant) -> WeekToken | Pending:
    """Makes an account, and signs it in for a week."""
    return sign_up(call, body, name=body.name, seconds=WEEK, reply=_week_token)


@route("POST /api/auth/login", allow=anyone, limit=PASSWORD_CHECKS)
def log_in(call: Call, body: SignIn) -> WeekToken:
    """Signs in for a week. An account with a second factor also sends its `code`."""
    return sign_in(call, body, seconds=WEEK, reply=_week_token)


@route("GET /api/auth/me", allow=account_holder, is_lookup=True)
def get_profile(reader: Reader, caller: Caller) -> Profile:
    """The caller's account."""
    return _profile(known(account_by_id(reader, caller.account_id)))


@route("POST /api/auth/logout", allow=signed_in, status=204)
def log_out(call: Call, work: Work) -> None:
    """The token stops working at once."""
    sign_out(work, tokens=call.services.tokens)
    set_cookie(call, "", 0)


def _week_token(session: SessionTokens) -> WeekToken:
    return WeekToken(token=session.access_token, user=_profile(session.account))


def _profile(account: AccountRow) -> Profile:
    return Profile(
        id=account.id,
        name=account.name,
        email=account.email,
        email_verified=account.is_verified,
        theme=account.theme,
        operator=account.is_operator,
    )
