"""When a client is told what it lacks.

One that connects with edits of its own hands them in first. If they are its own copy of a template, it then never
shows two, and nobody types into the one that is about to go.
"""

import time
from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakSet

from attestary.api.documents.live.sockets import Socket
from attestary.domain.documents.yjs.protocol import Say
from attestary.domain.documents.yjs.replica import Replica

PATIENCE_SECONDS = 2


class Arrival(NamedTuple):
    socket: Socket
    say: Say | None = None  # None when it has just connected.
    data: bytes = b""


class Handshakes:
    def __init__(self) -> None:
        self._new: WeakSet[Socket] = WeakSet()
        self.held: dict[Socket, tuple[bytes, float]] = {}

    def due(self, arrivals: Sequence[Arrival], replica: Replica) -> list[tuple[Socket, bytes]]:
        """The state vectors to answer now. The arrivals' updates are committed."""
        due, now = [], time.monotonic()
        for socket, say, data in arrivals:
            if say is None:
                self._new.add(socket)
                continue
            if say is Say.STATE_VECTOR and socket in self._new and replica.is_behind(data):
                self.held[socket] = data, now + PATIENCE_SECONDS
            elif say is Say.STATE_VECTOR:
                due.append((socket, data))
            elif say is Say.MISSING and socket in self.held:
                due.append((socket, self.held.pop(socket)[0]))
            self._new.discard(socket)
        late = [socket for socket, (_, deadline) in self.held.items() if now > deadline]
        return due + [(socket, self.held.pop(socket)[0]) for socket in late]
