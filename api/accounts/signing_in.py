"""What the two contracts' sign-in routes share."""

from collections.abc import Callable
from typing import TypeVar

from msgspec import Struct

from attestary.api.http.authentication import SESSION_COOKIE
from attestary.api.http.call import Call
from attestary.commands.accounts import registration, sessions
from attestary.commands.accounts.sessions import PasswordAttempt, SessionTokens
from attestary.commands.ports.limits import Limit

T = TypeVar("T")

PASSWORD_CHECKS = Limit("password checks", 600, 60)  # For each address: each costs a slow hash.


class Credentials(Struct):
    email: str
    password: str


class SignIn(Credentials):
    """`code` is for an account with a second factor: the authenticator's code, or a recovery code."""

    code: str = ""


class SignUp(Credentials, kw_only=True):
    """`invite` is the token of an invite to this address. The new account accepts it."""

    invite: str = ""


class Pending(Struct):
    pending: bool = True
    message: str = "The account is made. You can sign in once an operator approves it."


def sign_up(call: Call, given: SignUp, *, name: str, seconds: int, reply: Callable[[SessionTokens], T]) -> T | Pending:
    def signed_in_or_pending(session: SessionTokens | None) -> T | Pending:
        if session is None:
            call.status = 202
            return Pending()
        return with_cookie(call, seconds, reply)(session)

    services = call.services
    return call.run(
        lambda context: registration.sign_up(
            context,
            email=given.email,
            name=name,
            password=given.password,
            invite=given.invite,
            registration=services.settings.registration,
            mails_link=services.settings.verify_email and services.mailer is not None,
            credits=services.settings.signup_credits,
            seconds=seconds,
            passwords=services.passwords,
            tokens=services.tokens,
        ),
        reply=signed_in_or_pending,
    )


def sign_in(call: Call, given: SignIn, *, seconds: int, reply: Callable[[SessionTokens], T]) -> T:
    attempt, services = PasswordAttempt(given.email, given.password, call.request.remote_addr), call.services
    return call.run(
        lambda context: sessions.sign_in(
            context,
            attempt,
            code=given.code,
            seconds=seconds,
            passwords=services.passwords,
            authenticators=services.authenticators,
            tokens=services.tokens,
            limits=call.limits,
        ),
        reply=with_cookie(call, seconds, reply),
    )


def with_cookie(call: Call, seconds: int, reply: Callable[[SessionTokens], T]) -> Callable[[SessionTokens], T]:
    def reply_with_cookie(session: SessionTokens) -> T:
        set_cookie(call, session.access_token, seconds)
        return reply(session)

    return reply_with_cookie


def set_cookie(call: Call, token: str, seconds: int) -> None:
    """Not for another site's request, or its page could sign a visitor in to an account of its choosing."""
    if not call.is_cross_site:
        is_https = call.request.scheme == "https" or call.header("origin").startswith("https:")
        secure = "; Secure" if is_https else ""
        call.headers["set-cookie"] = (
            f"{SESSION_COOKIE}={token}; Max-Age={seconds}; Path=/; HttpOnly; SameSite=Lax{secure}"
        )
