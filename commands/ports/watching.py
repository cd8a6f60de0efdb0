"""What an auditor's machine needs: a server that it does not trust, and a place of its own."""

from collections.abc import Mapping
from typing import Protocol

from attestary.domain.trails.notes import KeyLink


class WatchedServer(Protocol):
    """A call raises `Unavailable` if it gets no answer, and `Unauthenticated` if the credential is refused."""

    def keys(self) -> list[KeyLink]: ...

    def trails(self) -> list[str]: ...

    def checkpoint(self, trail: str) -> str | None:
        """None if the server says that there is no such trail."""

    def consistency_proof(self, trail: str, old_size: int, size: int) -> list[bytes] | None:
        """None if the server says that it has no such trees."""


class WatchRecords(Protocol):
    """Nothing in it is ever replaced or deleted."""

    def keys(self) -> list[KeyLink]:
        """Empty until some are kept."""

    def keep_keys(self, links: list[KeyLink]) -> None: ...

    def trails(self) -> list[str]: ...

    def checkpoint(self, trail: str) -> str | None:
        """The largest that is kept."""

    def keep_checkpoint(self, trail: str, size: int, note: str) -> None: ...

    def keep_evidence(self, files: Mapping[str, str]) -> str:
        """Gives where it is."""
