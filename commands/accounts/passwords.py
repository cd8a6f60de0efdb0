import time

from attestary.commands.accounts.sessions import prove_own_password
from attestary.commands.context import Context
from attestary.commands.ports.credentials import Passwords, Tokens
from attestary.commands.ports.limits import Limit, RateLimits
from attestary.commands.ports.mail import Mailer, require_mailer
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account, ResetRequested, wrong_credentials
from attestary.domain.accounts.api_keys import ApiKeys
from attestary.domain.accounts.caller import person
from attestary.domain.accounts.credentials import checked_email
from attestary.domain.agents.agents import Agents
from attestary.domain.ids import new_id
from attestary.domain.log.read_model import Reader
from attestary.domain.times import unix_seconds
from attestary.projections.accounts.accounts import account_by_email, account_by_id

RESET_MAILS = Limit("reset mails", 5, 3600)

_RESET_TEXT = """\
Someone asked to reset the password of your Attestary account. If it was not you, ignore this message.

This link works once, for an hour:

{page}/{token}

A program can send this code instead, as `token` with `newPassword`, to POST /auth/password/reset:

{token}
"""


def change_password(
    context: Context, *, current: str, new: str, remote_address: str, passwords: Passwords, limits: RateLimits
) -> None:
    """Ends every other session."""
    caller = context.caller
    proved_hash = prove_own_password(context, current, remote_address, passwords=passwords, limits=limits).password_hash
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


def mail_reset_link(reader: Reader, event: ResetRequested, *, page: str, tokens: Tokens, mailer: Mailer | None) -> None:
    """The code is signed only now, so the log never holds it."""
    account, expires_at = account_by_id(reader, event.header.trail), unix_seconds(event.expires_at)
    if account and expires_at > time.time():
        token = tokens.sign("reset", account.id, expires_at, rid=event.reset_id)
        require_mailer(mailer).send(account.email, "Reset your password", _RESET_TEXT.format(page=page, token=token))


def reset_password(context: Context, *, code: str, new: str, passwords: Passwords, tokens: Tokens) -> None:
    """Ends every session. If the address was in doubt, its keys and agents may be an impostor's, and end too."""
    claims = tokens.read("reset", code.strip())
    account_id, new_hash = claims["sub"], passwords.hash_password(new)

    def step(work: Work) -> None:
        account = work.load(Account, account_id)
        was_doubted = account.is_doubted
        account.reset_password(claims["rid"], new_hash)
        if was_doubted:
            _shut_out_impostor(work, account_id)

    context.commit(step, person(account_id))


def _shut_out_impostor(work: Work, account_id: str) -> None:
    keys, agents = work.load(ApiKeys, account_id), work.load(Agents, account_id)
    for key_id in list(keys.names):
        keys.revoke(key_id)
    for agent_id in list(agents.live):
        agents.revoke(agent_id)
