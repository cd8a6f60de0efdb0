"""Sign-in as the documents contract has it: an access token for an hour, and a refresh token."""

from typing import Literal

from msgspec import Struct

from attestary.api.accounts.signing_in import (
    PASSWORD_CHECKS,
    Pending,
    SignIn,
    SignUp,
    set_cookie,
    sign_in,
    sign_up,
    with_cookie,
)
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, anyone, signed_in
from attestary.api.http.replies import Ok
from attestary.api.services import VERSION
from attestary.commands.accounts.registration import Registration
from attestary.commands.accounts.sessions import SessionTokens, refresh_session, sign_out
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import AccountRow, account_by_id, known

HOUR = 3600

route = Routes(DOCUMENTS, "Accounts")


class AuthStatus(Struct, rename="camel"):
    auth_enabled: bool
    maintenance_mode: bool
    version: str
    registration: Registration


class NewUser(SignUp, rename="camel"):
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
    email_verified: bool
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
    """How this server signs people in, and whether it is in maintenance."""
    settings = call.services.settings
    return AuthStatus(
        auth_enabled=not settings.dev,
        maintenance_mode=settings.maintenance,
        version=VERSION,
        registration=settings.registration,
    )


@route("POST /auth/register", allow=anyone, status=(201, 202), limit=PASSWORD_CHECKS)
def register_user(call: Call, body: NewUser) -> TokenPair | Pending:
    """Makes an account, and gives it an access token and a refresh token."""
    return sign_up(call, body, name=body.display_name, seconds=HOUR, reply=_token_pair)


@route("POST /auth/login", allow=anyone, limit=PASSWORD_CHECKS)
def log_in_user(call: Call, body: SignIn) -> TokenPair:
    """Gives an access token and a refresh token. An account with a second factor also sends its `code`."""
    return sign_in(call, body, seconds=HOUR, reply=_token_pair)


@route("POST /auth/refresh", allow=anyone)
def refresh_tokens(call: Call, body: Refresh) -> TokenPair:
    """A refresh token works once."""
    return call.run(
        lambda context: refresh_session(context, body.refresh_token, seconds=HOUR, tokens=call.services.tokens),
        reply=with_cookie(call, HOUR, _token_pair),
    )


@route("POST /auth/logout", allow=signed_in)
def log_out_user(call: Call, work: Work, body: SignOut) -> Ok:
    """Ends this session, and the refresh token's if that is another of yours. `everywhere` ends them all."""
    sign_out(work, tokens=call.services.tokens, refresh_token=body.refresh_token or "", everywhere=body.everywhere)
    set_cookie(call, "", 0)
    return Ok()


@route("GET /auth/me", allow=account_holder, is_lookup=True)
def get_current_user(reader: Reader, caller: Caller) -> CurrentUser:
    """The caller's account."""
    return CurrentUser(_user(known(account_by_id(reader, caller.account_id))))


def _token_pair(session: SessionTokens) -> TokenPair:
    return TokenPair(
        user=_user(session.account),
        access_token=session.access_token,
        refresh_token=session.refresh_token,
        expires_in=HOUR,
        expires_at=session.expires_at,
    )


def _user(account: AccountRow) -> User:
    return User(id=account.id, email=account.email, display_name=account.name, email_verified=account.is_verified)
