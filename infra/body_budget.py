"""The memory that one process gives to request bodies. Only its event loop uses it."""

import asyncio
import gc
from collections import Counter
from collections.abc import Callable

from attestary.domain.errors import Refusal, Throttled, Unavailable

COPIES = 3  # The bytes as they came, the fields that are decoded from them, and what decoding holds meanwhile.
ORDINARY_BYTES = 2**20
TENANTS_SHARE = 0.4  # So that, whatever one tenant holds, another has room for the largest body.
LARGE_BODIES_SHARE = 0.9  # The rest is kept for ordinary ones.
PATIENCE_SECONDS = 3.0


class BodyBudget:
    def __init__(self, most_bytes: int, patience: float = PATIENCE_SECONDS) -> None:
        self._most_bytes = most_bytes
        self._share = int(most_bytes * TENANTS_SHARE)
        self._patience = patience
        self._held: Counter[str] = Counter()
        self._freed = asyncio.Event()
        self._uncollected = 0

    async def take(self, tenant: str, size: int) -> Callable[[], None]:
        """Waits a moment for room, so that a burst of quick uploads passes. Gives what frees the room again."""
        cost = min(size * COPIES, self._share)
        room = self._most_bytes * (LARGE_BODIES_SHARE if size > ORDINARY_BYTES else 1)
        deadline = asyncio.get_running_loop().time() + self._patience
        while refusal := self._lack(tenant, cost, room):
            try:
                async with asyncio.timeout_at(deadline):
                    await self._freed.wait()
            except TimeoutError:
                raise refusal from None
        self._held[tenant] += cost
        return lambda: self._free(tenant, cost)

    def _lack(self, tenant: str, cost: int, room: float) -> Refusal | None:
        if self._held[tenant] + cost > self._share:
            message = "Your other uploads are still under way. Send this one when they have ended."
            return Throttled("too_many_uploads", message, retry_after=5)
        if self._held.total() + cost > room:
            return Unavailable("overloaded", "The server is taking too many uploads. Try again soon.", retry_after=5)
        return None

    def _free(self, tenant: str, cost: int) -> None:
        self._held -= Counter({tenant: cost})
        self._uncollected += cost
        if self._uncollected > self._share // 2:
            # A refusal's traceback holds the body in a cycle, and Python collects by number of objects, not by size.
            gc.collect()
            self._uncollected = 0
        self._freed.set()
        self._freed = asyncio.Event()
