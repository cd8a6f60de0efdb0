from typing import Any, Literal, NamedTuple, Protocol

Purpose = Literal["access", "refresh", "reset", "scan", "verification", "invite", "client", "code"]


class Tokens(Protocol):
    """Signed tokens. Each names its purpose, so one kind cannot stand in for another."""

    def sign(self, purpose: Purpose, subject: str, expires_at: int, **claims: object) -> str: ...

    def read(self, purpose: Purpose, token: str) -> dict[str, Any]:
        """Its claims. Raises `Unauthenticated` if it is not ours, is for another purpose, or has expired."""


class Passwords(Protocol):
    """Both calls are slow on purpose, so make them outside any transaction."""

    def hash_password(self, password: str) -> str: ...

    def is_password(self, password: str, password_hash: str | None) -> bool: ...


class AuthenticatorKey(NamedTuple):
    secret: str  # In base 32, to type into an app.
    uri: str  # The same as `otpauth://…`, for a QR code.
    sealed: str  # What is stored.


class Authenticators(Protocol):
    """Time-based one-time codes (RFC 6238)."""

    def new_key(self, email: str) -> AuthenticatorKey: ...

    def period_of(self, code: str, sealed_key: str, now: str) -> int | None:
        """The number of the half minute, at or next to this time, whose code it is."""


class Pseudonyms(Protocol):
    def pseudonym(self, *parts: str | bytes) -> str:
        """A stable name for personal text that tells nothing to someone without the store's keys."""
