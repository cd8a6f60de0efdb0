"""The cursors in one document. They are never stored."""

import time
from collections.abc import Callable
from typing import NamedTuple

from attestary.api.documents.live.sockets import Socket
from attestary.domain.documents.yjs.protocol import GONE, Presence

STALE_SECONDS = 30  # Clients renew theirs every 15.
LARGEST_STATE = 5000
MOST_CLIENTS_OF_A_SOCKET = 16


class _Seen(NamedTuple):
    presence: Presence
    socket: Socket | None  # None if it is on another process.
    at: float


class Awareness:
    def __init__(self) -> None:
        self._seen: dict[int, _Seen] = {}

    def take(self, presences: list[Presence], socket: Socket | None) -> list[Presence]:
        """Gives those that are news. Clients repeat to us all that we tell them of others."""
        news = [presence for presence in presences if self._is_news(presence, socket)]
        if socket and news:
            known = {presence.client for presence in self.of(lambda owner: owner is socket)}
            strangers = [presence for presence in news if presence.client not in known]
            too_many = set(strangers[max(0, MOST_CLIENTS_OF_A_SOCKET - len(known)) :])
            news = [presence for presence in news if presence not in too_many]
        for presence in news:
            self._seen[presence.client] = _Seen(presence, socket, time.monotonic())
        return news

    def of(self, chosen: Callable[[Socket | None], object] = lambda _: True) -> list[Presence]:
        return [presence for presence, socket, _ in self._seen.values() if presence.state != GONE and chosen(socket)]

    def leave(self, socket: Socket) -> list[Presence]:
        return self.take([one._replace(state=GONE) for one in self.of(lambda owner: owner is socket)], socket)

    def forget_stale(self) -> None:
        oldest = time.monotonic() - STALE_SECONDS
        self._seen = {client: seen for client, seen in self._seen.items() if seen.at > oldest}

    def _is_news(self, presence: Presence, socket: Socket | None) -> bool:
        seen = self._seen.get(presence.client)
        if presence.state == GONE:
            is_its_own = seen and seen.socket is socket and seen.presence.state != GONE
            return bool(seen and is_its_own and presence.clock >= seen.presence.clock)
        return len(presence.state) <= LARGEST_STATE and (seen is None or presence.clock > seen.presence.clock)
