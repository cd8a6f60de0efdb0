import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from attestary.api.services import Services
from attestary.domain.errors import Unavailable

RENEWAL_SECONDS = 2
LEASE_SECONDS = 8


@contextmanager
def leased(services: Services, name: str) -> Iterator[None]:
    """Shows other processes that the block still runs. The lease lapses soon after its process dies."""
    ended, renew = threading.Event(), partial(services.scratch.put, f"lease:{name}", b"held", LEASE_SECONDS)

    def keep_alive() -> None:
        while not ended.wait(RENEWAL_SECONDS):
            with suppress(Unavailable):
                renew()

    renew()
    threading.Thread(target=keep_alive, name="lease", daemon=True).start()
    try:
        yield
    finally:
        ended.set()


def is_held(services: Services, name: str) -> bool:
    return services.scratch.get(f"lease:{name}") is not None
