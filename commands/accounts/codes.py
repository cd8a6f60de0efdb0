"""Checks the code of a second factor."""

from collections.abc import Iterator
from contextlib import contextmanager

from attestary.commands.ports.credentials import Authenticators
from attestary.commands.ports.limits import Limit, RateLimits
from attestary.commands.ports.work import Work
from attestary.domain.accounts.second_factor import SecondFactor, plain_code

CODE_GUESSES = Limit("code guesses", 10, 900)


@contextmanager
def counting_guess(code: str, account_id: str, limits: RateLimits) -> Iterator[None]:
    """Around the change that uses a code. Only someone who has the password gets this far."""
    if code:
        limits.spend(CODE_GUESSES, account_id)
    yield
    if code:
        limits.forgive(CODE_GUESSES, account_id)


def use_code(work: Work, account_id: str, code: str, authenticators: Authenticators) -> SecondFactor:
    """An account with no second factor needs none."""
    factor = work.load(SecondFactor, account_id)
    factor.use(code, period_of(code, factor, work.now, authenticators))
    return factor


def period_of(code: str, factor: SecondFactor, now: str, authenticators: Authenticators) -> int | None:
    return authenticators.period_of(plain_code(code), factor.sealed_key, now) if factor.sealed_key else None
