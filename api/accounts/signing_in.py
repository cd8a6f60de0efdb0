"""What the two contracts' sign-in routes share: one account, one throttle, one kind of session."""

import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.origins import is_cross_site
from attestary.api.http.rate_limits import Limit, forgive, spend
from attestary.commands.accounts.registration import register, starting_status
from attestary.commands.accounts.sessions import OpenSession, sign_in
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Status, wrong_credentials
from attestary.domain.accounts.caller import person
from attestary.domain.accounts.credentials import folded_email
from attestary.domain.errors import Conflict
from attestary.domain.ids import new_id
from attestary.domain.times import unix_seconds
from attestary.infra.passwords import hash_password, is_password
from attestary.projections.accounts.accounts import AccountRow, account_by_email, account_by_id, known

T = TypeVar("T")

SESSION_COOKIE = "session"

PASSWORD_CHECKS = Limit("password checks", 600, 60)  # For each address: each costs a slow hash.
GUESSES_FROM_ONE_ADDRESS = Limit("guesses", 10, 900)
GUESSES_FROM_ANYWHERE = Limit("all guesses", 100, 900)


class Credentials(Struct):
    email: str
    password: str


class Pending(Struct):
    pending: bool = True
    message: str = "The account is made. You can sign in once an operator approves it."


class Grant(NamedTuple):
    account: AccountRow
    access_token: str
    refresh_token: str
    expires_at: int


def register_account(
    work: Work, account_id: str, email: str, name: str, password_hash: str | None, status: Status, credits: int
) -> None:
    if account_by_email(work, email):
        raise Conflict("email_exists", "An account with this email address already exists.")
    register(work, account_id, email, name, password_hash, status, credits)


def sign_up(call: Call, given: Credentials, name: str, seconds: int, word: Callable[[Grant], T]) -> T | Pending:
    settings, account_id = call.services.settings, new_id()
    status = starting_status(settings.registration)
    password_hash = hash_password(given.password)

    def step(work: Work) -> T | Pending:
        register_account(work, account_id, given.email, name, password_hash, status, settings.signup_credits)
        if status == "pending":
            call.status = 202
            return Pending()
        return word(grant(call, work, sign_in(work, account_id, password_hash), seconds))

    return call.commit(step, person(account_id))


def sign_in_with(call: Call, given: Credentials, seconds: int, word: Callable[[Grant], T]) -> T:
    account = prove_password(call, given)
    return call.commit(
        lambda work: word(grant(call, work, sign_in(work, account.id, account.password_hash), seconds)),
        person(account.id),
    )


def prove_password(call: Call, given: Credentials) -> AccountRow:
    """A guess is counted before it is checked, so guesses sent at once cannot pass the limit."""
    email = folded_email(given.email)
    throttles = [(GUESSES_FROM_ONE_ADDRESS, (email, call.request.remote_addr)), (GUESSES_FROM_ANYWHERE, (email,))]
    for limit, who in throttles:
        spend(call, limit, *who)
    account = call.read(lambda reader: account_by_email(reader, email))
    if not is_password(given.password, account.password_hash if account else None) or account is None:
        raise wrong_credentials()
    for limit, who in throttles:
        forgive(call, limit, *who)
    return account


def grant(call: Call, work: Work, session: OpenSession, seconds: int) -> Grant:
    account, tokens = known(account_by_id(work, session.account_id)), call.services.tokens
    expires_at, state = int(time.time()) + seconds, session.state
    claims = {"sid": session.id, "gen": state.generation}
    access = tokens.sign("access", account.id, expires_at, email=account.email, name=account.name, **claims)
    set_cookie(call, access, seconds)
    return Grant(
        account, access, tokens.sign("refresh", account.id, unix_seconds(state.expires_at), **claims), expires_at
    )


def set_cookie(call: Call, token: str, seconds: int) -> None:
    """Not for another site's request, or its page could sign a visitor in to an account of its choosing."""
    if not is_cross_site(call.request):
        secure = "; Secure" if call.request.scheme == "https" else ""
        call.headers["set-cookie"] = (
            f"{SESSION_COOKIE}={token}; Max-Age={seconds}; Path=/; HttpOnly; SameSite=Lax{secure}"
        )
