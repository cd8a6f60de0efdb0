"""One WebSocket, and the credential that holds it open."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs

from falcon.asgi import Request

from attestary.api.http.call import Call
from attestary.api.http.policies import socket_opener
from attestary.api.profiles import DOCUMENTS_WEB
from attestary.api.services import Services
from attestary.domain.documents.content.editor_types import named_types
from attestary.domain.errors import Forbidden, Malformed, NotFound, Refusal, TooLarge, Unauthenticated
from attestary.domain.log.read_model import Reader

LARGEST_MESSAGE = 16 * 1024 * 1024
MOST_UNSENT_BYTES = 4 * LARGEST_MESSAGE

# y-websocket connects again after any code but 44xx, and then sends whatever we lack.
TRY_AGAIN, UNREADABLE, SIGNED_OUT, NO_ACCESS, TOO_LARGE = 1013, 4400, 4401, 4403, 4413

_CLOSE_CODES: dict[type[Refusal], int] = {
    Malformed: UNREADABLE,
    Unauthenticated: SIGNED_OUT,
    Forbidden: NO_ACCESS,
    NotFound: NO_ACCESS,
    TooLarge: TOO_LARGE,
}

Message = dict[str, Any]


class Socket:
    def __init__(
        self,
        services: Services,
        scope: Message,
        receive: Callable[[], Awaitable[Message]],
        send: Callable[[Message], Awaitable[None]],
    ) -> None:
        """A browser cannot set a socket's headers, so the bearer may come as `?token=`."""
        self._query = parse_qs(scope["query_string"].decode(errors="replace"))
        tokens = self._query.get("token", [])[:1]
        headers = [(b"authorization", f"Bearer {token}".encode()) for token in tokens]
        headers += [header for header in scope["headers"] if not (tokens and header[0] == b"authorization")]
        self._call = Call(services, Request(scope | {"headers": headers}, receive), "", 101)
        self._receive, self._send = receive, send
        self._outbox: deque[Message] = deque()
        self._unsent = 0
        self._has_mail = asyncio.Event()
        self.is_open = True
        self.workspace_id = ""
        self.caller = self._call.caller
        # The profile's front end signs in by its cookie alone.
        self.is_front_end = self._call.profile is DOCUMENTS_WEB and not self._call.header("authorization")
        self.types = DOCUMENTS_WEB.editor_types if self.is_front_end else None

    def read_request(self, reader: Reader) -> None:
        socket_opener(self._call, reader)
        self.caller = self._call.caller
        if "types" in self._query:
            self.types = named_types(",".join(self._query["types"]))

    async def refuse_handshake(self) -> None:
        await self._send({"type": "websocket.close", "code": NO_ACCESS})  # The client sees HTTP 403.

    async def refuse(self, refusal: Refusal) -> None:
        """A browser hides why a handshake failed, so y-websocket would try again for ever. A close code stops it."""
        self.close_for(refusal)
        async for _ in self.messages():
            pass

    async def messages(self) -> AsyncIterator[bytes]:
        """Accepts the connection, and yields what arrives until either side closes it."""
        await self._send({"type": "websocket.accept"})
        writer = asyncio.create_task(self._write())
        try:
            while (message := await self._receive())["type"] != "websocket.disconnect":
                if self.is_open:
                    yield message.get("bytes") or (message.get("text") or "").encode()
        finally:
            self.is_open = False
            writer.cancel()

    def send(self, data: bytes | str) -> None:
        """It never waits, so a slow reader holds up nobody."""
        if self._unsent > MOST_UNSENT_BYTES:
            self._outbox.clear()
            self._unsent = 0
            self.close(TRY_AGAIN, "You have fallen too far behind.")
        elif self.is_open:
            self._unsent += len(data)
            self._post({"type": "websocket.send", "text" if isinstance(data, str) else "bytes": data})

    def close_for(self, refusal: Refusal) -> None:
        self.close(_CLOSE_CODES.get(type(refusal), TRY_AGAIN), refusal.message)

    def close(self, code: int, reason: str) -> None:
        if self.is_open:
            self.is_open = False
            self._post(
                {"type": "websocket.close", "code": code, "reason": reason.encode()[:120].decode(errors="ignore")}
            )

    def _post(self, message: Message) -> None:
        self._outbox.append(message)
        self._has_mail.set()

    async def _write(self) -> None:
        with suppress(OSError, RuntimeError):  # The client has gone, which the reading side hears of too.
            while await self._has_mail.wait():
                self._has_mail.clear()
                while self._outbox:
                    message = self._outbox.popleft()
                    self._unsent -= len(message.get("bytes") or message.get("text") or "")
                    await self._send(message)
