"""What was lately made of a revision, up to a budget of memory."""

import threading
from collections import OrderedDict
from typing import Generic, TypeVar

T = TypeVar("T")

MOST_ENTRIES = 64
MOST_BYTES = 3_000_000  # Of updates. Read into tokens, they take some fifty times that.


class Recent(Generic[T]):
    """By the digest of the last event, which no other revision can have, not even one that was rolled back."""

    def __init__(self) -> None:
        self._entries: OrderedDict[str, tuple[T, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, digest: str) -> T | None:
        with self._lock:
            if digest not in self._entries:
                return None
            self._entries.move_to_end(digest)
            return self._entries[digest][0]

    def take(self, digest: str) -> T | None:
        """For what its user changes, and so cannot share."""
        with self._lock:
            return self._entries.pop(digest, (None, 0))[0]

    def put(self, digest: str, value: T, *, size: int) -> None:
        """The newest stays, however large."""
        with self._lock:
            entries = self._entries
            entries[digest] = value, size
            while len(entries) > 1 and (
                len(entries) > MOST_ENTRIES or sum(size for _, size in entries.values()) > MOST_BYTES
            ):
                entries.popitem(last=False)

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
