"""When a client is told what it lacks.

One that connects with edits of its own hands them in first. If they are its own copy of a template, it then never
shows two, and nobody types into the one that is about to go.
"""

import time
from collections.abc import Sequence
from typing import Generic, NamedTuple
from weakref import WeakSet

from attestary.commands.documents.live.peers import P
from attestary.domain.documents.yjs.protocol import Say
from attestary.domain.documents.yjs.replica import Replica

PATIENCE_SECONDS = 2


class Arrival(NamedTuple, Generic[P]):
    peer: P
    say: Say | None = None  # None when it has just connected.
    data: bytes = b""


class Handshakes(Generic[P]):
    def __init__(self) -> None:
        self._new: WeakSet[P] = WeakSet()
        self.held: dict[P, tuple[bytes, float]] = {}

    def due(self, arrivals: Sequence[Arrival[P]], replica: Replica) -> list[tuple[P, bytes]]:
        """The state vectors to answer now. The arrivals' updates are committed."""
        due, now = [], time.monotonic()
        for peer, say, data in arrivals:
            if say is None:
                self._new.add(peer)
                continue
            if say is Say.STATE_VECTOR and peer in self._new and replica.is_behind(data):
                self.held[peer] = data, now + PATIENCE_SECONDS
            elif say is Say.STATE_VECTOR:
                due.append((peer, data))
            elif say is Say.MISSING and peer in self.held:
                due.append((peer, self.held.pop(peer)[0]))
            self._new.discard(peer)
        late = [peer for peer, (_, deadline) in self.held.items() if now > deadline]
        return due + [(peer, self.held.pop(peer)[0]) for peer in late]
