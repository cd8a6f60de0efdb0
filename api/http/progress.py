"""Streams a slow operation's progress, then its result, to a client that asks for that."""

import asyncio
from collections.abc import AsyncIterator, Awaitable

import msgspec

from attestary.api.http.call import Call
from attestary.api.http.replies import EVENT_STREAM, Reply

JSON_LINES = "application/x-ndjson"


def wanted_stream(call: Call) -> str | None:
    return next((kind for kind in (EVENT_STREAM, JSON_LINES) if kind in call.request.accept), None)


async def with_progress(call: Call, kind: str, answer: Awaitable[Reply]) -> tuple[Reply, AsyncIterator[bytes] | None]:
    """The stream opens at the first step done, so an early failure still gets its own status."""
    loop = asyncio.get_running_loop()
    steps: asyncio.Queue[bytes | None] = asyncio.Queue()

    def report(done: int, total: int) -> None:
        if done:
            step = msgspec.json.encode({"type": "progress", "done": done, "total": total})
            loop.call_soon_threadsafe(steps.put_nowait, step)

    call.progress = report
    task = asyncio.ensure_future(answer)
    task.add_done_callback(lambda _: steps.put_nowait(None))
    first = await steps.get()
    if first is None and task.result().status >= 400:
        return task.result(), None

    async def lines() -> AsyncIterator[bytes]:
        step = first
        while step is not None:
            yield _framed(kind, b"progress", step)
            step = await steps.get()
        reply = task.result()
        yield _framed(kind, b"result" if reply.status < 400 else b"error", reply.body or b"null")

    return Reply(200, {"content-type": kind, "x-accel-buffering": "no"}), lines()


def _framed(kind: str, name: bytes, data: bytes) -> bytes:
    return b"event: %b\ndata: %b\n\n" % (name, data) if kind == EVENT_STREAM else data + b"\n"
