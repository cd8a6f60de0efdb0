import threading
import time

from attestary.commands.ports.scratch import Tally


class MemoryScratch:
    """Scratch records for one short-lived process that has no store, such as `attestary link`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._tallies: dict[str, Tally] = {}
        self._values: dict[str, tuple[bytes, float]] = {}

    def count(self, key: str, seconds: float, times: int = 1) -> Tally:
        with self._lock:
            now = time.time()
            hits, resets_at = self._tallies.get(key, (0, 0.0))
            self._tallies[key] = Tally(hits + times, resets_at) if resets_at > now else Tally(times, now + seconds)
            return self._tallies[key]

    def get(self, key: str) -> bytes | None:
        value, expires_at = self._values.get(key, (b"", 0.0))
        return value if expires_at > time.time() else None

    def put(self, key: str, value: bytes, seconds: float) -> None:
        with self._lock:
            expires_at = time.time() + seconds
            self._values[key] = (value, expires_at)
            if key in self._tallies:
                self._tallies[key] = Tally(self._tallies[key].hits, expires_at)

    def drop(self, key: str) -> None:
        self._tallies.pop(key, None)
        self._values.pop(key, None)
