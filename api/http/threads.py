import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from attestary.domain.log.read_model import Reader
from attestary.infra.store.store import Store

T = TypeVar("T")

READERS = 8
SLOW_CALLS = 24


class Threads:
    """Where synchronous code runs. Slow calls have their own threads, so they cannot starve quick reads."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._readers = None if store.database.is_local else ThreadPoolExecutor(READERS, "reader")
        self._slow = ThreadPoolExecutor(SLOW_CALLS, "slow")

    async def read(self, query: Callable[[Reader], T]) -> T:
        if self._readers is None:
            return self._store.read(query)  # A SQLite lookup costs less than the hop to a thread.
        return await asyncio.get_running_loop().run_in_executor(self._readers, self._store.read, query)

    async def run_slow(self, function: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._slow, function)

    async def iterate(self, chunks: Iterator[bytes]) -> AsyncIterator[bytes]:
        while (chunk := await self.run_slow(lambda: next(chunks, None))) is not None:
            if chunk:
                yield chunk
