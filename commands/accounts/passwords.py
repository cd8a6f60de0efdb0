import time

from attestary.commands.accounts.sessions import PasswordAttempt, prove_password
from attestary.commands.context import Context
from attestary.commands.ports.credentials import Passwords, Tokens
from attestary.commands.ports.limits import Limit, RateLimits
from attestary.commands.ports.mail import Mailer, require_mailer
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account, ResetRequested, wrong_credentials
from attestary.domain.accounts.caller import person
from attestary.domain.accounts.credentials import checked_email
from attestary.domain.ids import new_id
from attestary.domain.log.read_model import Reader
from attestary.domain.times import unix_seconds
from attestary.projections.accounts.accounts import account_by_email, account_by_id, known

RESET_MAILS = Limit("reset mails", 5, 3600)

_RESET_TEXT = """\
Someone asked to reset the password of your Attestary account. If it was not you, ignore this message.

This code works once, for an hour:

{token}

Send it as `token`, with `newPassword`, to POST /auth/password/reset.
"""


def change_password(
    context: Context, *, current: str, new: str, remote_address: str, passwords: Passwords, limits: RateLimits
) -> None:
    """Ends every other session."""
    caller = context.caller
    attempt = PasswordAttempt(known(account_by_id(context.reader, caller.account_id)).email, current, remote_address)
    proved_hash = prove_password(context.reader, attempt, passwords=passwords, limits=limits).password_hash
    new_hash = passwords.hash_password(new)

    def step(work: Work) -> None:
        account = work.load(Account, caller.account_id)
        if account.password_hash != proved_hash:
            raise wrong_credentials()
        account.set_password(new_hash, keep_session=caller.session_id)

    context.commit(step)


def request_reset(context: Context, email: str, *, mailer: Mailer | None, limits: RateLimits) -> str:
    """Gives the id of a change, also when there is no such account: its absence would tell that."""
    require_mailer(mailer)
    email = checked_email(email)
    limits.spend(RESET_MAILS, email)

    def step(work: Work) -> str:
        if account := account_by_email(work, email):
            work.load(Account, account.id).request_reset(new_id(), work.now)
        return work.change

    return context.commit(step)


def mail_reset_code(reader: Reader, event: ResetRequested, *, tokens: Tokens, mailer: Mailer | None) -> None:
    """The code is signed only now, so the log never holds it."""
    account, expires_at = account_by_id(reader, event.header.trail), unix_seconds(event.expires_at)
    if account and expires_at > time.time():
        token = tokens.sign("reset", account.id, expires_at, rid=event.reset_id)
        require_mailer(mailer).send(account.email, "Reset your password", _RESET_TEXT.format(token=token))


def reset_password(context: Context, *, code: str, new: str, passwords: Passwords, tokens: Tokens) -> None:
    """Ends every session."""
    claims = tokens.read("reset", code.strip())
    new_hash = passwords.hash_password(new)
    context.commit(
        lambda work: work.load(Account, claims["sub"]).reset_password(claims["rid"], new_hash), person(claims["sub"])
    )
