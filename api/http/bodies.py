"""Reads a request's body and query within the limits."""

import asyncio
import re
from collections.abc import Mapping
from io import BytesIO
from itertools import accumulate
from typing import Any, NamedTuple, TypeVar

import msgspec
from falcon.asgi import Request

from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Invalid, Malformed, TooLarge
from attestary.infra.body_budget import BodyBudget

T = TypeVar("T")

MEGABYTE = 1024 * 1024
DEEPEST_JSON = 64
SMALL_BODY = 64 * 1024  # Each connection buffers this much anyway.
CUT_SHORT = "attestary.cut_short"  # In the scope of a request whose body will not end: the refusal that says why.

_STEP = dict.fromkeys(b"[{", 1) | dict.fromkeys(b"]}", -1)
_NOT_BRACKETS = bytes(byte for byte in range(256) if byte not in _STEP)
_SPACED_OFFSET = re.compile(r"\d{4}-\d\d-\d\dT[\d:.]+ \d\d:\d\d")
_ROOT = re.compile(r"`\$\.?")


class BodyLimit(NamedTuple):
    most_bytes: int
    message: str

    def check(self, size: int) -> None:
        if size > self.most_bytes:
            raise TooLarge("too_large", self.message)


ORDINARY_BODY = BodyLimit(MEGABYTE, "The request body is over the limit of 1 MB.")


async def read_body(request: Request, limit: BodyLimit, budget: BodyBudget, caller: Caller) -> bytes:
    """A body that is not small holds its place in the budget until the request's task ends."""
    declared = request.content_length or 0
    limit.check(declared)
    if is_counted := declared > SMALL_BODY:
        await _take_room(request, budget, caller, declared)
    body = BytesIO()  # Joining chunks would hold the body twice.
    async for chunk in request.stream:
        body.write(chunk)
        limit.check(body.tell())
        if not is_counted and body.tell() > SMALL_BODY:
            await _take_room(request, budget, caller, limit.most_bytes)
            is_counted = True
    if CUT_SHORT in request.scope:
        raise request.scope.pop(CUT_SHORT)
    if body.tell() < declared:
        raise incomplete_body()
    return body.getvalue()


def incomplete_body() -> Malformed:
    return Malformed("incomplete_body", "The connection closed before the whole body had arrived.")


async def _take_room(request: Request, budget: BodyBudget, caller: Caller, size: int) -> None:
    task = asyncio.current_task()
    assert task
    free = await budget.take(caller.account_id or caller.workspace_id or request.remote_addr, size)
    task.add_done_callback(lambda _: free())


def decode_json(data: bytes, kind: type[T] | Any, what: str = "The body") -> T:
    data = data.removeprefix(b"\xef\xbb\xbf")
    _check_text(data, what)
    try:
        return msgspec.json.decode(data, type=kind)
    except msgspec.ValidationError as error:
        raise Invalid("invalid_request", f"{what} is not valid: {_cause(error)}.") from None
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise Malformed("invalid_json", f"{what} is not JSON: {error}.") from None


def decode_query(parameters: Mapping[str, object], kind: type[T]) -> T:
    given = {key: _with_offset(value) for key, value in parameters.items() if value}
    try:
        return msgspec.convert(given, kind, strict=False)
    except msgspec.ValidationError as error:
        raise Malformed("invalid_query", f"The query is not valid: {_cause(error)}.") from None


def _with_offset(value: object) -> object:
    """A time that is pasted into a URL loses the plus of its offset to a space."""
    return value.replace(" ", "+") if isinstance(value, str) and _SPACED_OFFSET.fullmatch(value) else value


def _check_text(data: bytes, what: str) -> None:
    unescaped = data.replace(b"\\\\", b"")
    if b"\\u0000" in unescaped:
        raise Invalid("invalid_text", f"{what} holds a NUL character.")
    if data.count(b"[") + data.count(b"{") > DEEPEST_JSON:
        outside_strings = b"".join(unescaped.replace(b'\\"', b"").split(b'"')[::2])
        depths = accumulate(map(_STEP.__getitem__, outside_strings.translate(None, _NOT_BRACKETS)))
        if max(depths, default=0) > DEEPEST_JSON:
            raise Malformed("json_too_deep", f"{what} nests deeper than {DEEPEST_JSON} levels.")


def _cause(error: msgspec.ValidationError) -> str:
    return _ROOT.sub("`", str(error))[:300]
