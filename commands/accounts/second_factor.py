"""Setting up and ending a second factor. A session alone, which may be stolen, can do neither."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from attestary.commands.accounts.codes import counting_guess, period_of, use_code
from attestary.commands.accounts.sessions import prove_own_password
from attestary.commands.context import Context
from attestary.commands.ports.credentials import AuthenticatorKey, Authenticators, Passwords
from attestary.commands.ports.limits import RateLimits
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account
from attestary.domain.accounts.second_factor import SecondFactor
from attestary.domain.errors import Forbidden
from attestary.projections.accounts.accounts import AccountRow

T = TypeVar("T")

RECOVERY_CODES = 10


@dataclass(frozen=True, kw_only=True)
class Checks:
    """What it takes to check a password and a code."""

    remote_address: str
    passwords: Passwords
    authenticators: Authenticators
    limits: RateLimits

    def password(self, context: Context, password: str) -> AccountRow:
        return prove_own_password(context, password, self.remote_address, passwords=self.passwords, limits=self.limits)


def offer_authenticator(context: Context, password: str, *, checks: Checks, can_mail: bool) -> AuthenticatorKey:
    """Where addresses can be verified, that comes first. Else an impostor could lock out an address's owner."""
    account = checks.password(context, password)
    if can_mail and not account.is_verified:
        raise Forbidden("address_unverified", "Verify your email address before you set up a second factor.")
    key = checks.authenticators.new_key(account.email)

    def step(work: Work) -> AuthenticatorKey:
        work.load(SecondFactor, account.id).offer(key.sealed)
        return key

    return context.commit(step)


def enable_second_factor(work: Work, code: str, *, authenticators: Authenticators) -> list[str]:
    """Gives the recovery codes, and ends every other session."""
    factor, account = work.load(SecondFactor, work.caller.account_id), work.load(Account, work.caller.account_id)
    factor.enable(period_of(code, factor, work.now, authenticators))
    account.sign_out(account.sessions.keys() - {work.caller.session_id})
    return _issue_recovery_codes(factor)


def renew_recovery_codes(context: Context, password: str, code: str, *, checks: Checks) -> list[str]:
    return _with_both_factors(context, password, code, checks, _issue_recovery_codes)


def disable_second_factor(context: Context, password: str, code: str, *, checks: Checks) -> None:
    _with_both_factors(context, password, code, checks, SecondFactor.disable)


def _with_both_factors(
    context: Context, password: str, code: str, checks: Checks, act: Callable[[SecondFactor], T]
) -> T:
    account_id = checks.password(context, password).id
    with counting_guess(code, account_id, checks.limits):
        return context.commit(lambda work: act(use_code(work, account_id, code, checks.authenticators)))


def _issue_recovery_codes(factor: SecondFactor) -> list[str]:
    codes = [secrets.token_bytes(10).hex("-", 2) for _ in range(RECOVERY_CODES)]
    factor.issue_recovery_codes(codes)
    return codes
