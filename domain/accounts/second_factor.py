from dataclasses import field

from attestary.domain.accounts.api_keys import token_hash
from attestary.domain.errors import Conflict, Invalid, Unauthenticated
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event


def plain_code(code: str) -> str:
    """People type a code in groups, and in either case."""
    return "".join(code.split()).replace("-", "").lower()


class AuthenticatorOffered(Event):
    """Its secret is the sealed key."""

    TOPIC = "second_factor.offered"
    TEXT = "Began to set up a second factor"

    def apply(self, factor: "SecondFactor") -> None:
        factor.sealed_key = self.secret or ""


class SecondFactorEnabled(Event):
    TOPIC = "second_factor.enabled"
    TEXT = "Turned on the second factor"
    period: int

    def apply(self, factor: "SecondFactor") -> None:
        factor.is_on, factor.last_period = True, self.period


class RecoveryCodesIssued(Event):
    """Its secret is their hashes, with spaces between."""

    TOPIC = "second_factor.recovery_codes_issued"
    TEXT = "Got new recovery codes"

    def apply(self, factor: "SecondFactor") -> None:
        factor.recovery_hashes = (self.secret or "").split()


class CodeUsed(Event):
    TOPIC = "second_factor.code_used"
    TEXT = "Gave a code from the authenticator"
    period: int

    def apply(self, factor: "SecondFactor") -> None:
        factor.last_period = self.period


class RecoveryCodeUsed(Event):
    """Its secret is the code's hash."""

    TOPIC = "second_factor.recovery_code_used"
    TEXT = "Used a recovery code"

    def apply(self, factor: "SecondFactor") -> None:
        factor.recovery_hashes = [one for one in factor.recovery_hashes if one != self.secret]


class SecondFactorDisabled(Event):
    TOPIC = "second_factor.disabled"
    TEXT = "Turned off the second factor"

    def apply(self, factor: "SecondFactor") -> None:
        factor.is_on, factor.sealed_key, factor.recovery_hashes = False, "", []


class SecondFactor(Aggregate):
    """An account's authenticator and recovery codes. Each code works once.

    A `period` is the half minute whose code was given, or None if the authenticator has no such code now.
    """

    KIND = "second_factor"

    is_on: bool = False
    sealed_key: str = ""
    last_period: int = 0
    recovery_hashes: list[str] = field(default_factory=list)

    def offer(self, sealed_key: str) -> None:
        self._require_off()
        self.record(AuthenticatorOffered(), sealed_key)

    def enable(self, period: int | None) -> None:
        self._require_off()
        if period is None:
            raise Invalid(
                "invalid_code", "This is not the code that the newest key gives now. Check the phone's clock."
            )
        self.record(SecondFactorEnabled(period))

    def issue_recovery_codes(self, codes: list[str]) -> None:
        if not self.is_on:
            raise Conflict("second_factor_off", "This account has no second factor.")
        self.record(RecoveryCodesIssued(), " ".join(token_hash(plain_code(code)) for code in codes))

    def use(self, code: str, period: int | None) -> None:
        if not self.is_on:
            return
        if not code:
            raise Unauthenticated("code_required", "Send `code` too: the authenticator's code, or a recovery code.")
        if period is not None and period > self.last_period:
            self.record(CodeUsed(period))
        elif (code_hash := token_hash(plain_code(code))) in self.recovery_hashes:
            self.record(RecoveryCodeUsed(), code_hash)
        else:
            raise Unauthenticated("invalid_code", "This code is wrong, has expired or was already used.")

    def disable(self) -> None:
        if self.is_on:
            self.record(SecondFactorDisabled())

    def _require_off(self) -> None:
        if self.is_on:
            raise Conflict("second_factor_on", "This account has a second factor already. Turn it off first.")
