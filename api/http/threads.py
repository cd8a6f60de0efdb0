import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from attestary.domain.errors import Unavailable
from attestary.infra.store.store import Store
from attestary.infra.thread_pool import ThreadPool

T = TypeVar("T")

SLOW_CALLS = 24
PROBES = 8


async def _outcome(future: Future[T]) -> T:
    """Lighter than `asyncio.wrap_future`, and a caller who gives up cancels nothing."""
    loop = asyncio.get_running_loop()
    done = loop.create_future()
    future.add_done_callback(lambda _: loop.call_soon_threadsafe(_wake, done))
    await done
    return future.result()


def _wake(waiter: asyncio.Future[None]) -> None:
    if not waiter.cancelled():
        waiter.set_result(None)


class _BoundedQueue:
    """A queue of bounded length. Past it, a quick refusal serves the caller better than a wait with no end."""

    def __init__(self, room: int) -> None:
        self._room = room

    async def run(self, start: Callable[[], Future[T]]) -> T:
        if self._room == 0:
            raise Unavailable("overloaded", "The server has too much to do. Try again in a moment.", retry_after=1)
        self._room -= 1
        try:
            return await _outcome(start())
        finally:
            self._room += 1


class Threads:
    """Where synchronous code runs. Each kind of work queues apart, so that none can starve another."""

    def __init__(self, store: Store, most_requests: int) -> None:
        self._lookup_threads = None if store.database.is_local else ThreadPool("lookup", regulars=2, spares=6)
        self._query_threads = ThreadPool("query", regulars=1, spares=15)
        self._slow = ThreadPoolExecutor(SLOW_CALLS, "slow")
        self._probing = ThreadPoolExecutor(PROBES, "probe")
        self._lookups, self._queries, self._slow_calls, self._probes, self.writes = (
            _BoundedQueue(most_requests) for _ in range(5)
        )

    async def run_lookup(self, function: Callable[[], T]) -> T:
        if self._lookup_threads is None:
            return function()  # A SQLite lookup costs less than the hop to a thread.
        return await self._lookups.run(partial(self._lookup_threads.submit, function))

    async def run_query(self, function: Callable[[], T]) -> T:
        return await self._queries.run(partial(self._query_threads.submit, function))

    async def run_slow(self, function: Callable[[], T]) -> T:
        return await self._slow_calls.run(partial(self._slow.submit, function))

    async def run_probe(self, function: Callable[[], T]) -> T:
        return await self._probes.run(partial(self._probing.submit, function))

    async def iterate(self, chunks: Iterator[bytes]) -> AsyncIterator[bytes]:
        """A reply that has begun is never refused."""
        while (chunk := await _outcome(self._slow.submit(next, chunks, None))) is not None:
            if chunk:
                yield chunk
