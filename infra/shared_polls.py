"""Lets many tasks of an event loop wait for the same thing, at the cost of one."""

import asyncio
from collections.abc import Callable

PAUSE_SECONDS = 0.5


class SharedPolls:
    def __init__(self) -> None:
        self._under_way: dict[str, asyncio.Task[int]] = {}

    async def poll(self, name: str, probe: Callable[[], int]) -> int:
        """The probe's result, after a pause. It runs on a thread, once for all who are waiting under this name."""
        if name not in self._under_way:
            self._under_way[name] = asyncio.create_task(self._pause_and_probe(name, probe))
        return await asyncio.shield(self._under_way[name])

    async def _pause_and_probe(self, name: str, probe: Callable[[], int]) -> int:
        try:
            await asyncio.sleep(PAUSE_SECONDS)
            return await asyncio.to_thread(probe)
        finally:
            del self._under_way[name]
