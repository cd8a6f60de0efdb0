from typing import NamedTuple, Protocol


class Tally(NamedTuple):
    hits: int
    resets_at: float


class Scratch(Protocol):
    """Short-lived records that all processes share: counters, leases and caches. A crash may lose them."""

    def count(self, key: str, seconds: float, times: int = 1) -> Tally:
        """Add to a counter whose window opens at its first hit."""

    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, value: bytes, seconds: float) -> None:
        """A counter under the same key keeps its count, and lasts as long as the value."""

    def drop(self, key: str) -> None:
        """Forget a counter or a value."""
