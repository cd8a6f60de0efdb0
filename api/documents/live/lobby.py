"""The sockets of this process that are open on one workspace, and who is present in it anywhere."""

import time
from contextlib import suppress
from typing import Literal

import msgspec
import orjson
from msgspec import Struct
from msgspec.structs import replace

from attestary.api.documents.live.room import WHO_IS_HERE
from attestary.api.documents.live.sockets import Socket
from attestary.domain.ids import new_id
from attestary.infra.store.signals import Signal, Signals

PRESENCE, TYPING = "presence", "typing"
RENEW_SECONDS = 15
STALE_SECONDS = 40  # The process that held the socket was killed.
LONGEST_MESSAGE = 4096

Status = Literal["online", "idle", "offline"]


class Visit(Struct):
    id: str
    account_id: str
    name: str
    status: Status


class _Said(Struct, rename="camel"):
    """Who says it is known from the credential, so any `userId` is ignored."""

    type: str
    status: Status = "online"
    is_typing: bool = False


class Lobby:
    def __init__(self, signals: Signals, workspace_id: str) -> None:
        self.sockets: dict[Socket, Visit] = {}
        self._signals = signals
        self._workspace_id = workspace_id
        self._visits: dict[str, tuple[Visit, float]] = {}
        self._renewed_at = time.monotonic()
        signals.send(Signal(WHO_IS_HERE, workspace_id), here_too=False)

    @property
    def is_deserted(self) -> bool:
        return not self.sockets

    async def host(self, socket: Socket, name: str) -> None:
        account_id = socket.caller.account_id
        for other in {visit.account_id: visit for visit, _ in self._visits.values()}.values():
            if other.account_id != account_id and (status := self._status_of(other.account_id)) != "offline":
                socket.send(_presence(other, status))
        self._set(socket, Visit(id=new_id(), account_id=account_id, name=name, status="online"))
        try:
            async for message in socket.messages():
                with suppress(msgspec.DecodeError, UnicodeDecodeError):
                    self._take(socket, msgspec.json.decode(message[:LONGEST_MESSAGE], type=_Said))
        finally:
            self._set(socket, replace(self.sockets[socket], status="offline"))
            del self.sockets[socket]

    def hear(self, signal: Signal) -> None:
        if signal.kind == WHO_IS_HERE:
            self._renew()
        elif signal.kind == PRESENCE:
            self._note(msgspec.json.decode(signal.data, type=Visit))
        else:
            self._to_others(orjson.loads(signal.data)["userId"], signal.data.decode())

    def tick(self) -> None:
        now = time.monotonic()
        if now > self._renewed_at + RENEW_SECONDS:
            self._renew()
        for visit, seen_at in [*self._visits.values()]:
            if now > seen_at + STALE_SECONDS:
                self._note(replace(visit, status="offline"))

    def _take(self, socket: Socket, said: _Said) -> None:
        visit = self.sockets[socket]
        if said.type == "presence" and said.status != visit.status:
            self._set(socket, replace(visit, status=said.status))
        elif said.type == "typing":
            typing = {
                "type": "typing",
                "userId": visit.account_id,
                "isTyping": said.is_typing,
                "ts": time.time_ns() // 10**6,
            }
            self._signals.send(Signal(TYPING, self._workspace_id, orjson.dumps(typing)))

    def _set(self, socket: Socket, visit: Visit) -> None:
        self.sockets[socket] = visit
        self._note(visit)
        self._signals.send(Signal(PRESENCE, self._workspace_id, msgspec.json.encode(visit)), here_too=False)

    def _renew(self) -> None:
        self._renewed_at = time.monotonic()
        for socket, visit in self.sockets.items():
            self._set(socket, visit)

    def _note(self, visit: Visit) -> None:
        before = self._status_of(visit.account_id)
        self._visits[visit.id] = visit, time.monotonic()
        if visit.status == "offline":
            del self._visits[visit.id]
        if (status := self._status_of(visit.account_id)) != before:
            self._to_others(visit.account_id, _presence(visit, status))

    def _status_of(self, account_id: str) -> Status:
        """The liveliest of a person's tabs."""
        statuses = {visit.status for visit, _ in self._visits.values() if visit.account_id == account_id}
        return "online" if "online" in statuses else "idle" if statuses else "offline"

    def _to_others(self, account_id: str, message: str) -> None:
        for socket in self.sockets:
            if socket.caller.account_id != account_id:
                socket.send(message)


def _presence(visit: Visit, status: Status) -> str:
    message = {"type": "presence", "userId": visit.account_id, "displayName": visit.name, "status": status}
    return orjson.dumps(message).decode()
