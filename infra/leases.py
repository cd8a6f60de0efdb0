import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from attestary.commands.ports.leases import LEASE_SECONDS
from attestary.commands.ports.scratch import Scratch
from attestary.domain.errors import Unavailable

RENEWALS_IN_A_LEASE = 4


class ScratchLeases:
    """Leases as scratch records, which a thread renews while they are held."""

    def __init__(self, scratch: Scratch) -> None:
        self._scratch = scratch

    @contextmanager
    def hold(self, name: str, seconds: float = LEASE_SECONDS) -> Iterator[bool]:
        key = f"lease:{name}"
        if self._scratch.count(key, seconds).hits > 1:
            yield False
            return
        self._scratch.put(key, b"held", seconds)
        ended = threading.Event()
        renewer = threading.Thread(target=self._renew, args=(key, seconds, ended), name="lease", daemon=True)
        renewer.start()
        try:
            yield True
        finally:
            ended.set()
            renewer.join()
            with suppress(Unavailable):  # It then lapses.
                self._scratch.drop(key)

    def is_held(self, name: str) -> bool:
        return self._scratch.get(f"lease:{name}") is not None

    def _renew(self, key: str, seconds: float, ended: threading.Event) -> None:
        while not ended.wait(seconds / RENEWALS_IN_A_LEASE):
            with suppress(Unavailable):
                self._scratch.put(key, b"held", seconds)
