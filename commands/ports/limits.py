from typing import NamedTuple, Protocol


class Limit(NamedTuple):
    """Operations that name the same limit share one budget."""

    name: str
    requests: int
    seconds: int


class RateLimits(Protocol):
    """Budgets that all processes share. `who` is the caller unless it is given."""

    def spend(self, limit: Limit, *who: str) -> None:
        """Count one use, and raise `Throttled` if that is over the limit."""

    def forgive(self, limit: Limit, *who: str) -> None: ...
