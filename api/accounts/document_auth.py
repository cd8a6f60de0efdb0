"""Sign-in as the documents contract has it: an access token for an hour, and a refresh token."""

from contextlib import suppress
from typing import Literal

from msgspec import Struct

from attestary.api.accounts.signing_in import (
    PASSWORD_CHECKS,
    Credentials,
    Grant,
    Pending,
    grant,
    set_cookie,
    sign_in_with,
    sign_up,
)
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, anyone, signed_in
from attestary.api.http.replies import Ok
from attestary.api.services import VERSION
from attestary.commands.accounts.registration import Registration
from attestary.commands.accounts.sessions import refresh_session, sign_out
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller, person
from attestary.domain.errors import Unauthenticated
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import AccountRow, account_by_id, known

HOUR = 3600

route = Routes(DOCUMENTS, "Accounts")


class AuthStatus(Struct, rename="camel"):
    auth_enabled: bool
    maintenance_mode: bool
    version: str
    registration: Registration


class NewUser(Credentials, rename="camel"):
    display_name: str


class Refresh(Struct, rename="camel"):
    refresh_token: str


class SignOut(Struct, rename="camel"):
    refresh_token: str | None = None
    everywhere: bool = False


class User(Struct, rename="camel"):
    id: str
    email: str
    display_name: str
    avatar_url: str | None = None
    status: Literal["active"] = "active"  # No other account can sign in.


class CurrentUser(Struct):
    user: User


class TokenPair(CurrentUser, rename="camel"):
    access_token: str
    refresh_token: str
    expires_in: int
    expires_at: int


@route("GET /auth/status", allow=anyone)
def get_auth_status(call: Call) -> AuthStatus:
    settings = call.services.settings
    return AuthStatus(not settings.dev, False, VERSION, settings.registration)


@route("POST /auth/register", allow=anyone, status=(201, 202), limit=PASSWORD_CHECKS)
def register_user(call: Call, body: NewUser) -> TokenPair | Pending:
    return sign_up(call, body, body.display_name, HOUR, _token_pair)


@route("POST /auth/login", allow=anyone, limit=PASSWORD_CHECKS)
def log_in_user(call: Call, body: Credentials) -> TokenPair:
    return sign_in_with(call, body, HOUR, _token_pair)


@route("POST /auth/refresh", allow=anyone)
def refresh_tokens(call: Call, body: Refresh) -> TokenPair:
    """A refresh token works once."""
    claims = call.services.tokens.read("refresh", body.refresh_token)

    def step(work: Work) -> TokenPair:
        return _token_pair(grant(call, work, refresh_session(work, claims["sub"], claims["sid"], claims["gen"]), HOUR))

    return call.commit(step, person(claims["sub"]))


@route("POST /auth/logout", allow=signed_in)
def log_out_user(call: Call, work: Work, body: SignOut) -> Ok:
    """Ends this session, and the refresh token's if that is another of yours. `everywhere` ends them all."""
    other = ""
    with suppress(Unauthenticated):
        other = call.services.tokens.read("refresh", body.refresh_token or "")["sid"]
    sign_out(work, other, body.everywhere)
    set_cookie(call, "", 0)
    return Ok()


@route("GET /auth/me", allow=account_holder)
def get_current_user(reader: Reader, caller: Caller) -> CurrentUser:
    return CurrentUser(_user(known(account_by_id(reader, caller.account_id))))


def _token_pair(granted: Grant) -> TokenPair:
    return TokenPair(_user(granted.account), granted.access_token, granted.refresh_token, HOUR, granted.expires_at)


def _user(account: AccountRow) -> User:
    return User(account.id, account.email, account.name)
