"""All the sockets of one process. Signals make them prompt, and a look at the log each second makes them sure."""

import asyncio
import logging
import re
from collections.abc import Awaitable, Callable, Collection, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from typing import Any, TypeVar

import orjson

from attestary.api.documents.live.lobby import Lobby
from attestary.api.documents.live.room import Room
from attestary.api.documents.live.sockets import Message, Socket
from attestary.api.http.maintenance import refuse_in_maintenance
from attestary.api.services import Services
from attestary.commands.documents.live.peers import addressed, admit, no_longer_members, signed_out
from attestary.domain.errors import NotFound, Refusal
from attestary.domain.log.read_model import Reader
from attestary.infra.announcements import CHANGED, EDITED, TOLD
from attestary.infra.store.signals import Signal
from attestary.projections.accounts.accounts import name_of
from attestary.projections.documents.documents import documents_by_ids
from attestary.projections.documents.news import News, entries_of_change, news_of, news_of_edits, news_told, sizes_of

T = TypeVar("T")

THREADS = 8
TICK_SECONDS = 1
TICKS_BETWEEN_FULL_REVIEWS = 60  # An agent's token can expire with no event.

# Streams whose events can take a right away.
_GRANTING = ("account:", "keys:", "agents:", "workspace:", "document:", "erasure:")
_PATH = re.compile(r"/(?:yjs/(?:doc-)?(?P<document>[\w-]+)|workspace/(?P<workspace>[\w-]+))/?", re.ASCII)

log = logging.getLogger(__name__)


class Hub:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._threads = ThreadPoolExecutor(THREADS, "live")
        self._rooms: dict[str, Room] = {}
        self._lobbies: dict[str, Lobby] = {}
        self._sizes: dict[str, int] = {}  # Of the trails that sockets depend on, at the last tick.
        self._edited: set[str] = set()
        self._jobs: asyncio.Queue[Callable[[], Awaitable[None]]] = asyncio.Queue()
        self._listening: asyncio.Future[None] | None = None

    async def serve(self, scope: Message, receive: Any, send: Any) -> None:
        await receive()
        socket, path = Socket(self._services, scope, receive, send), _PATH.fullmatch(scope["path"])
        try:
            refuse_in_maintenance(self._services.settings)
            if path is None:
                raise NotFound("not_found", "There is no such socket.")
            name = await self._read(partial(_admit, socket, path["document"], path["workspace"]))
        except Refusal as refusal:
            # The front end's y-websocket heeds no close code, and backs off only when a handshake fails.
            heeds_codes = path and path["document"] and not socket.is_front_end
            await (socket.refuse(refusal) if heeds_codes else socket.refuse_handshake())
            return
        await asyncio.shield(self._listening or self._start())
        for trail in socket.caller.account_id, socket.workspace_id:
            self._sizes.pop(trail, None)  # Access may have gone since it was checked, so the next tick looks again.
        with self._services.metrics.sockets.track_inprogress():
            await self._host(socket, path["document"], name)

    async def _host(self, socket: Socket, doc_id: str | None, name: str) -> None:
        if doc_id:
            if doc_id not in self._rooms:
                self._rooms[doc_id] = Room(self._services, self._threads, doc_id)
            await self._rooms[doc_id].host(socket)
        else:
            if socket.workspace_id not in self._lobbies:
                self._lobbies[socket.workspace_id] = Lobby(self._services.signals, socket.workspace_id)
            await self._lobbies[socket.workspace_id].host(socket, name)

    def _start(self) -> asyncio.Future[None]:
        """Not before the first socket, so a server that has none pays nothing."""
        loop = asyncio.get_running_loop()

        def listener(signal: Signal) -> None:
            if (self._rooms or self._lobbies) and not loop.is_closed():
                loop.call_soon_threadsafe(self._hear, signal)

        self._tasks = asyncio.create_task(self._work()), asyncio.create_task(self._keep_time())
        self._listening = loop.run_in_executor(self._threads, self._services.signals.listen, listener)
        return self._listening

    def _hear(self, signal: Signal) -> None:
        if signal.kind == CHANGED:
            self._jobs.put_nowait(partial(self._spread, signal.subject))
        elif signal.kind == TOLD:
            self._jobs.put_nowait(partial(self._deliver, partial(news_told, signal.subject, signal.data)))
        elif signal.kind == EDITED:
            if self._lobbies:
                self._edited.add(signal.subject)
            if room := self._rooms.get(signal.subject):
                room.wake()
        elif place := self._rooms.get(signal.subject) or self._lobbies.get(signal.subject):
            place.hear(signal)

    async def _work(self) -> None:
        """One job at a time, so that news keeps its order."""
        while True:
            job = await self._jobs.get()
            try:
                await job()
            except Exception:
                log.exception("Live events were not delivered")

    async def _keep_time(self) -> None:
        for tick in count():
            await asyncio.sleep(TICK_SECONDS)
            if tick % TICKS_BETWEEN_FULL_REVIEWS == 0:
                self._sizes = {}
            self._rooms = {key: room for key, room in self._rooms.items() if not room.is_deserted}
            self._lobbies = {key: lobby for key, lobby in self._lobbies.items() if not lobby.is_deserted}
            for room in self._rooms.values():
                room.tick()
            for lobby in self._lobbies.values():
                lobby.tick()
            if self._rooms or self._lobbies:
                self._jobs.put_nowait(self._look_at_the_log)

    async def _spread(self, change: str) -> None:
        entries = await self._read(lambda reader: entries_of_change(reader, change))
        await self._deliver(lambda reader: news_of(reader, [event for _, event in entries if event]))
        await self._review({header.trail for header, _ in entries if header.stream.startswith(_GRANTING)})

    async def _look_at_the_log(self) -> None:
        sockets = self._in_rooms() + self._in_lobbies()
        trails = {*self._rooms, *(trail for one in sockets for trail in (one.caller.account_id, one.workspace_id))}
        sizes = await self._read(lambda reader: sizes_of(reader, trails))
        changed, self._sizes = {trail for trail, size in sizes.items() if self._sizes.get(trail) != size}, sizes
        await self._review(changed)
        if edited := list(self._edited):
            self._edited.clear()
            await self._deliver(lambda reader: news_of_edits(reader, documents_by_ids(reader, edited)))

    async def _deliver(self, news: Callable[[Reader], Iterable[News]]) -> None:
        if sockets := self._in_lobbies():
            for hearers, item in await self._read(lambda reader: addressed(reader, news(reader), sockets)):
                message = orjson.dumps(item.message).decode()
                for socket in hearers:
                    socket.send(message)

    async def _review(self, trails: Collection[str]) -> None:
        """Closes the sockets that a change to these trails has left without a right."""
        for doc_id, room in self._rooms.items():
            if doc_id in trails or any(socket.workspace_id in trails for socket in room.sockets):
                room.wake()
        members = [socket for socket in self._in_lobbies() if socket.workspace_id in trails]
        holders = [socket for socket in self._in_rooms() + self._in_lobbies() if socket.caller.account_id in trails]
        if members or holders:
            closing = await self._read(lambda reader: no_longer_members(reader, members) + signed_out(reader, holders))
            for socket, refusal in closing:
                socket.close_for(refusal)

    def _in_rooms(self) -> list[Socket]:
        return [socket for room in self._rooms.values() for socket in room.sockets]

    def _in_lobbies(self) -> list[Socket]:
        return [socket for lobby in self._lobbies.values() for socket in lobby.sockets]

    async def _read(self, query: Callable[[Reader], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._threads, query, self._services.store.reader)


def _admit(socket: Socket, doc_id: str | None, workspace_id: str, reader: Reader) -> str:
    """Gives the caller's name."""
    socket.read_request(reader)
    socket.workspace_id = admit(reader, socket.caller, doc_id=doc_id, workspace_id=workspace_id)
    return name_of(reader, socket.caller.account_id)
