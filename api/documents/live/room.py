"""The sockets of this process that are open on one document."""

import asyncio
import logging
import time
from concurrent.futures import Executor

from attestary.api.documents.live.awareness import Awareness
from attestary.api.documents.live.sockets import LARGEST_MESSAGE, TRY_AGAIN, Socket
from attestary.api.services import Services
from attestary.commands.documents.live.editing import Editing
from attestary.commands.documents.live.handshakes import Arrival
from attestary.domain.documents.yjs.protocol import Presence, Say, read_message, read_presences, write_presences
from attestary.domain.errors import Malformed, TooLarge
from attestary.infra.store.signals import Signal

CURSORS, WHO_IS_HERE = "cursors", "who-is-here"
MOST_WAITING_MESSAGES = 1000
QUIET_SECONDS = 20  # y-websocket hangs up after 30 without a message.

log = logging.getLogger(__name__)


class Room:
    def __init__(self, services: Services, threads: Executor, doc_id: str) -> None:
        self.sockets: set[Socket] = set()
        self._doc_id = doc_id
        self._store, self._signals, self._threads = services.store, services.signals, threads
        self._editing = Editing[Socket](services.store, doc_id)
        self._awareness = Awareness()
        self._inbox: list[Arrival[Socket]] = []
        self._inbox_bytes = 0
        self._has_room = asyncio.Event()
        self._is_due = False
        self._turns: asyncio.Task[None] | None = None
        self._spoke_at = time.monotonic()
        self._signals.send(Signal(WHO_IS_HERE, doc_id), here_too=False)

    @property
    def is_deserted(self) -> bool:
        return not self.sockets and self._turns is None

    async def host(self, socket: Socket) -> None:
        self.sockets.add(socket)
        self._inbox.append(Arrival(socket))
        self.wake()
        if present := self._awareness.of():
            socket.send(Say.AWARENESS.message(write_presences(present)))
        try:
            async for message in socket.messages():
                try:
                    self._take(socket, message)
                except Malformed as refusal:
                    socket.close_for(refusal)
                while len(self._inbox) >= MOST_WAITING_MESSAGES or self._inbox_bytes >= LARGEST_MESSAGE:
                    self._has_room.clear()
                    await self._has_room.wait()
        finally:
            self.sockets.remove(socket)  # What it sent is still committed.
            self._share(self._awareness.leave(socket))

    def wake(self) -> None:
        """Take a turn soon: commit what has arrived, pass on what is new in the log, and check who may stay."""
        self._is_due = True
        self._turns = self._turns or asyncio.create_task(self._take_turns())

    def hear(self, signal: Signal) -> None:
        if signal.kind == WHO_IS_HERE:
            self._tell_other_processes(self._awareness.of(lambda socket: socket is not None))
        elif news := self._awareness.take(read_presences(signal.data), None):
            self._to_all(Say.AWARENESS.message(write_presences(news)))

    def tick(self) -> None:
        self._awareness.forget_stale()
        if self._editing.handshakes.held:
            self.wake()
        if time.monotonic() > self._spoke_at + QUIET_SECONDS:
            self._to_all(Say.AWARENESS.message(write_presences([])))

    def _take(self, socket: Socket, message: bytes) -> None:
        match read_message(message):
            case Say.AWARENESS, data:
                self._share(self._awareness.take(read_presences(data), socket))
            case Say.WHO_IS_HERE, _:
                socket.send(Say.AWARENESS.message(write_presences(self._awareness.of())))
            case (Say.STATE_VECTOR | Say.MISSING | Say.UPDATE) as say, data:
                self._inbox.append(Arrival(socket, say, data))
                self._inbox_bytes += len(data)
                self.wake()

    async def _take_turns(self) -> None:
        loop = asyncio.get_running_loop()
        while self._is_due:
            arrivals, self._inbox, self._inbox_bytes, self._is_due = self._inbox, [], 0, False
            self._has_room.set()
            try:
                turn = await loop.run_in_executor(self._threads, self._editing.turn, arrivals, [*self.sockets])
            except Exception:
                log.exception("A turn of live editing failed. Its clients will connect again and resend")
                self._editing = Editing[Socket](self._store, self._doc_id)
                for socket in self.sockets:
                    socket.close(TRY_AGAIN, "The server failed. Connect again.")
                continue
            for socket, refusal in turn.closing:
                socket.close_for(refusal)
                if isinstance(refusal, TooLarge):  # What it sent next builds on what was refused.
                    self._inbox = [arrival for arrival in self._inbox if arrival.peer is not socket]
            for socket, message in turn.replies:
                socket.send(message)
        self._turns = None

    def _share(self, presences: list[Presence]) -> None:
        if presences:
            self._to_all(Say.AWARENESS.message(write_presences(presences)))
            self._tell_other_processes(presences)

    def _tell_other_processes(self, presences: list[Presence]) -> None:
        for presence in presences:
            self._signals.send(Signal(CURSORS, self._doc_id, write_presences([presence])), here_too=False)

    def _to_all(self, message: bytes) -> None:
        self._spoke_at = time.monotonic()
        for socket in self.sockets:
            socket.send(message)
