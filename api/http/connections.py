"""Limits on how a request arrives. Uvicorn has none, and Falcon sees a request only once its body has begun."""

import asyncio
from typing import Any

import msgspec
from uvicorn.protocols.http.httptools_impl import STATUS_LINE, HttpToolsProtocol

from attestary.api.http.bodies import CUT_SHORT, incomplete_body
from attestary.api.http.contracts import DOCUMENTS
from attestary.domain.errors import HeadersTooLarge, Refusal, TooSlow

LARGEST_HEAD = 64 * 1024
LEAST_BYTES_A_SECOND = 4 * 1024
LINGER_SECONDS = 5
ENDLESS = "attestary.endless"  # In the scope of a request whose reply goes on until the client leaves.
DISCONNECTED = "attestary.disconnected"  # And in that scope, once it has left.


class LimitedConnection(HttpToolsProtocol):
    """A request may fall `patience` seconds behind the least rate. One that comes in one piece starts no timer."""

    def __init__(self, *, patience: float, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._patience = patience
        self._is_arriving = False  # A request has begun, and has not ended.
        self._is_in_body = False
        self._is_refused = False
        self._header_bytes = 0  # Since the last read that ended a head or brought some body. So trailers count too.
        self._has_advanced = False
        self._due: float | None = None
        self._timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._close_if_left_idle()

    def connection_lost(self, exc: Exception | None) -> None:
        if self._timer:
            self._timer.cancel()
        if self._is_in_body:
            self.cycle.scope.setdefault(CUT_SHORT, incomplete_body())  # type: ignore[misc]
        if self._is_endless():
            self.cycle.scope[DISCONNECTED] = True  # type: ignore[literal-required]
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self._is_refused:
            return
        self._is_arriving, self._has_advanced = True, False
        self._header_bytes += len(data)
        super().data_received(data)
        if self._has_advanced:
            self._header_bytes = 0
        elif self._header_bytes > LARGEST_HEAD:
            self._refuse(_headers_too_large())
        if self._is_arriving and not self._is_refused:
            self._allow_time_for(len(data))

    def on_message_begin(self) -> None:
        self._is_arriving = True
        super().on_message_begin()

    def on_headers_complete(self) -> None:
        if self._header_bytes > LARGEST_HEAD and self._head_size() > LARGEST_HEAD:
            self._refuse(_headers_too_large())
            raise _headers_too_large()  # Only an error stops the parser.
        self._has_advanced = True
        super().on_headers_complete()
        self._is_in_body = self.cycle is not None and self.cycle.scope is self.scope  # A handshake has no cycle.

    def on_body(self, body: bytes) -> None:
        self._has_advanced = True
        super().on_body(body)

    def on_message_complete(self) -> None:
        if self._is_in_body and self.cycle.response_complete:
            self._close_if_left_idle()
        self._is_arriving = self._is_in_body = False
        self._has_advanced, self._due = True, None
        super().on_message_complete()

    def send_400_response(self, msg: str) -> None:
        if not self._is_refused:
            super().send_400_response(msg)

    def shutdown(self) -> None:
        """A server that is stopping waits for its replies to end, which an endless one would not."""
        super().shutdown()
        if self._is_endless():
            self.transport.close()

    def _is_endless(self) -> bool:
        return self.cycle is not None and ENDLESS in self.cycle.scope

    def _head_size(self) -> int:
        return len(self.url) + sum(len(name) + len(value) + len(": \r\n") for name, value in self.headers)

    def _close_if_left_idle(self) -> None:
        """Uvicorn starts this wait only at the end of a reply, and any byte ends it."""
        self._unset_keepalive_if_required()
        self.timeout_keep_alive_task = self.loop.call_later(self.timeout_keep_alive, self.timeout_keep_alive_handler)

    def _allow_time_for(self, size: int) -> None:
        latest = self.loop.time() + self._patience
        self._due = latest if self._due is None else min(self._due + size / LEAST_BYTES_A_SECOND, latest)
        self._timer = self._timer or self.loop.call_at(self._due, self._check_pace)

    def _check_pace(self) -> None:
        self._timer = None
        if self._due is None or self._is_refused:
            return
        if self.flow.read_paused:  # The wait is ours, not the client's.
            self._due = self.loop.time() + self._patience
        if self._due > self.loop.time():
            self._timer = self.loop.call_at(self._due, self._check_pace)
        else:
            pace = f"{LEAST_BYTES_A_SECOND // 1024} KB a second, with no pause of {self._patience:g} seconds"
            self._refuse(TooSlow("request_timeout", f"The request came too slowly. Send at least {pace}."))

    def _refuse(self, refusal: Refusal) -> None:
        if self._is_refused:
            return
        self._is_refused, cycle = True, self.cycle
        if cycle and not cycle.response_complete:
            cycle.keep_alive = False
            if self._is_in_body:  # Its route answers, in its own contract's words.
                cycle.scope[CUT_SHORT] = refusal  # type: ignore[literal-required]
                cycle.more_body = False
                cycle.message_event.set()
        elif self._is_in_body:
            self.transport.close()
        else:
            self._answer_and_close(refusal)

    def _answer_and_close(self, refusal: Refusal) -> None:
        """Closing at once would reset a client that is still sending, before it has read why."""
        body = msgspec.json.encode(DOCUMENTS.word(refusal))
        head = b"content-type: application/json\r\ncontent-length: %d\r\nconnection: close\r\n\r\n" % len(body)
        self.transport.write(STATUS_LINE[DOCUMENTS.status(refusal)] + head + body)
        self.transport.write_eof()
        self.loop.call_later(LINGER_SECONDS, self.transport.close)


def _headers_too_large() -> HeadersTooLarge:
    return HeadersTooLarge("headers_too_large", f"The URL and headers are over the limit of {LARGEST_HEAD // 1024} KB.")
