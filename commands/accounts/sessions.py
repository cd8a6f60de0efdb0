"""Both contracts' sign-in routes share one account, one throttle and one kind of session."""

import time
from contextlib import suppress
from typing import NamedTuple

from attestary.commands.accounts.codes import counting_guess, use_code
from attestary.commands.context import Context
from attestary.commands.ports.credentials import Authenticators, Passwords, Tokens
from attestary.commands.ports.limits import Limit, RateLimits
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account, Session, wrong_credentials
from attestary.domain.accounts.caller import person
from attestary.domain.accounts.credentials import folded_email
from attestary.domain.errors import Unauthenticated
from attestary.domain.ids import new_id
from attestary.domain.log.read_model import Reader
from attestary.domain.times import unix_seconds
from attestary.projections.accounts.accounts import AccountRow, account_by_email, account_by_id, known

GUESSES_FROM_ONE_ADDRESS = Limit("guesses", 10, 900)
GUESSES_FROM_ANYWHERE = Limit("all guesses", 100, 900)


class PasswordAttempt(NamedTuple):
    email: str
    password: str
    remote_address: str


class SessionTokens(NamedTuple):
    account: AccountRow
    access_token: str
    refresh_token: str
    expires_at: int  # Of the access token.


def sign_in(
    context: Context,
    attempt: PasswordAttempt,
    *,
    code: str,
    seconds: int,
    passwords: Passwords,
    authenticators: Authenticators,
    tokens: Tokens,
    limits: RateLimits,
) -> SessionTokens:
    account = prove_password(context.reader, attempt, passwords=passwords, limits=limits)

    def step(work: Work) -> SessionTokens:
        use_code(work, account.id, code, authenticators)
        return open_session(work, account.id, account.password_hash, seconds=seconds, tokens=tokens)

    with counting_guess(code, account.id, limits):
        return context.commit(step, person(account.id))


def prove_own_password(
    context: Context, password: str, remote_address: str, *, passwords: Passwords, limits: RateLimits
) -> AccountRow:
    email = known(account_by_id(context.reader, context.caller.account_id)).email
    attempt = PasswordAttempt(email, password, remote_address)
    return prove_password(context.reader, attempt, passwords=passwords, limits=limits)


def prove_password(reader: Reader, attempt: PasswordAttempt, *, passwords: Passwords, limits: RateLimits) -> AccountRow:
    """A guess is counted before it is checked, so guesses sent at once cannot pass the limit."""
    email = folded_email(attempt.email)
    throttles = [(GUESSES_FROM_ONE_ADDRESS, (email, attempt.remote_address)), (GUESSES_FROM_ANYWHERE, (email,))]
    for limit, who in throttles:
        limits.spend(limit, *who)
    account = account_by_email(reader, email)
    if not passwords.is_password(attempt.password, account.password_hash if account else None) or account is None:
        raise wrong_credentials()
    for limit, who in throttles:
        limits.forgive(limit, *who)
    return account


def open_session(
    work: Work, account_id: str, proved_hash: str | None, *, seconds: int, tokens: Tokens
) -> SessionTokens:
    session_id = new_id()
    session = work.load(Account, account_id).sign_in(session_id, proved_hash, work.now)
    return _tokens_of(known(account_by_id(work, account_id)), session_id, session, seconds=seconds, tokens=tokens)


def refresh_session(context: Context, refresh_token: str, *, seconds: int, tokens: Tokens) -> SessionTokens:
    claims = tokens.read("refresh", refresh_token)
    account_id, session_id = claims["sub"], claims["sid"]

    def step(work: Work) -> SessionTokens:
        session = work.load(Account, account_id).refresh(session_id, claims["gen"], work.now)
        return _tokens_of(known(account_by_id(work, account_id)), session_id, session, seconds=seconds, tokens=tokens)

    return context.commit(step, person(account_id))


def sign_out(work: Work, *, tokens: Tokens, refresh_token: str = "", everywhere: bool = False) -> None:
    """Ends the caller's session, and the refresh token's if that is another of theirs."""
    ended = {work.caller.session_id}
    with suppress(Unauthenticated):
        ended.add(tokens.read("refresh", refresh_token)["sid"])
    account = work.load(Account, work.caller.account_id)
    account.sign_out(set(account.sessions) if everywhere else ended)


def _tokens_of(
    account: AccountRow, session_id: str, session: Session, *, seconds: int, tokens: Tokens
) -> SessionTokens:
    expires_at, claims = int(time.time()) + seconds, {"sid": session_id, "gen": session.generation}
    return SessionTokens(
        account=account,
        access_token=tokens.sign("access", account.id, expires_at, email=account.email, name=account.name, **claims),
        refresh_token=tokens.sign("refresh", account.id, unix_seconds(session.expires_at), **claims),
        expires_at=expires_at,
    )
