import re
from collections.abc import AsyncIterator, Iterator
from typing import Any, TypeVar
from urllib.parse import quote

import msgspec
from falcon.asgi import SSEvent
from msgspec import Struct

JSON = "application/json"
EVENT_STREAM = "text/event-stream"
TEXT = "text/plain; charset=utf-8"


T = TypeVar("T")


class Ok(Struct):
    ok: bool = True


class Content(Struct):
    """What a responder returns in place of a value, when the body is not to be encoded as JSON."""

    data: bytes
    media_type: str


class Stream(Struct):
    """A body that is sent as it is made. Any thread may make the next chunk: hold no connection over a yield."""

    chunks: Iterator[bytes]
    media_type: str


class EventStream(Struct):
    """Server-sent events, for as long as the client stays. They are made on the event loop."""

    events: AsyncIterator[SSEvent]


class Reply(Struct, omit_defaults=True):
    status: int
    headers: dict[str, str]
    body: bytes | None = None
    chunks: Any = None
    events: Any = None


def render(result: object, status: int, headers: dict[str, str]) -> Reply:
    if result is None:
        return Reply(status, {**headers})
    if isinstance(result, Content):
        return Reply(status, {"content-type": result.media_type, **headers}, result.data)
    if isinstance(result, Stream):
        return Reply(status, {"content-type": result.media_type, **headers}, chunks=result.chunks)
    if isinstance(result, EventStream):
        return Reply(status, {"content-type": EVENT_STREAM, "x-accel-buffering": "no", **headers}, events=result.events)
    return Reply(status, {"content-type": JSON, **headers}, msgspec.json.encode(result))


def attachment(filename: str) -> str:
    """A Content-Disposition (RFC 6266) that any name is safe in."""
    plain = re.sub(r"[^A-Za-z0-9 ._()-]", "_", filename)
    exact = "" if plain == filename else f"; filename*=UTF-8''{quote(filename, safe='')}"
    return f'attachment; filename="{plain}"{exact}'


def as_it_is(outcome: T) -> T:
    """For a use case whose outcome is already in the shape of the reply."""
    return outcome
