from contextlib import AbstractContextManager
from typing import Protocol

LEASE_SECONDS = 8


class Leases(Protocol):
    """Named claims that all processes see. One lasts as long as its block, and lapses soon after its process dies."""

    def hold(self, name: str) -> AbstractContextManager[bool]:
        """Gives False, and holds nothing, if someone else has the name."""

    def is_held(self, name: str) -> bool: ...
