from typing import Any, Literal, Protocol

Purpose = Literal["access", "refresh", "reset", "scan"]


class Tokens(Protocol):
    """Signed tokens. Each names its purpose, so one kind cannot stand in for another."""

    def sign(self, purpose: Purpose, subject: str, expires_at: int, **claims: object) -> str: ...

    def read(self, purpose: Purpose, token: str) -> dict[str, Any]:
        """Its claims. Raises `Unauthenticated` if it is not ours, is for another purpose, or has expired."""


class Passwords(Protocol):
    """Both calls are slow on purpose, so make them outside any transaction."""

    def hash_password(self, password: str) -> str: ...

    def is_password(self, password: str, password_hash: str | None) -> bool: ...


class Pseudonyms(Protocol):
    def pseudonym(self, *parts: str | bytes) -> str:
        """A stable name for personal text that tells nothing to someone without the store's keys."""
