"""The feed as server-sent events. An open stream holds no thread, and those of one workspace share one poll."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial

import msgspec
from falcon.asgi import SSEvent

from attestary.api.http.call import Call
from attestary.api.http.connections import DISCONNECTED
from attestary.api.http.policies import account_holder
from attestary.commands.feeds.placing import catch_up
from attestary.domain.errors import Refusal
from attestary.projections.feeds.feed import FeedEvent, feed_events

HEARTBEAT_SECONDS = 15
PAGE = 100


async def feed_stream(call: Call, workspace_id: str, *, after: int) -> AsyncIterator[SSEvent]:
    """A refusal ends it. The client learns why when it connects again."""
    with suppress(Refusal):
        while _is_open(call):
            events = await asyncio.to_thread(_page, call, workspace_id, after)
            for event in events:
                yield SSEvent(msgspec.json.encode(event), event_id=str(event.position))
                after = event.position
            if not events:
                yield SSEvent(comment="heartbeat")
                await _wait_for_more(call, workspace_id, after)


def _page(call: Call, workspace_id: str, after: int) -> list[FeedEvent]:
    """The credential may have ended or expired since the stream opened."""
    reader = call.services.store.reader
    account_holder(call, reader)
    return feed_events(reader, call.caller, workspace_id, after=after, limit=PAGE)


async def _wait_for_more(call: Call, workspace_id: str, after: int) -> None:
    length_now = partial(catch_up, call.services.store, workspace_id)
    heartbeat = time.monotonic() + HEARTBEAT_SECONDS
    while _is_open(call) and time.monotonic() < heartbeat:
        if await call.services.polls.poll(f"feed:{workspace_id}", length_now) > after:
            return


def _is_open(call: Call) -> bool:
    """Falcon would notice only at the next heartbeat."""
    return DISCONNECTED not in call.request.scope
