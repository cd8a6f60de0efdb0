from collections.abc import Sequence

from attestary.domain.documents.content.body import Body, own_client_id
from attestary.domain.documents.content.moves import MOVES, Moves
from attestary.domain.documents.yjs.replica import Replica
from attestary.domain.documents.yjs.surrogates import mended
from attestary.domain.documents.yjs.timeline import Timeline
from attestary.domain.documents.yjs.updates import Item, Kind, decode_update


class Revisions:
    """A document through a range of revisions, read once."""

    def __init__(self, base: Body, later: Sequence[bytes]) -> None:
        updates, count = mended([*base.updates, *later]), len(base.updates)
        self.start = self.revision = base.revision
        self.size = sum(map(len, updates))  # In bytes, of which no document has fewer than tokens.
        self._replica = replica = Replica(updates[:count], own_client_id())
        self.timeline = Timeline(decode_update(replica.state()).items)
        self._moves = Moves(())
        self._take_notes(list(self.timeline.children(MOVES)))
        waiting = replica.still_waiting(updates[1:count])
        for update in updates[count:]:
            with replica.watched() as effects:
                replica.absorb([update])
            waiting += (early := replica.still_waiting([update]))
            self.revision += 1
            # Of an update that comes before its turn, pycrdt places what it can and does not say so.
            self._add([replica.state()] if early else effects)
        if replica.still_waiting(waiting):
            self._add([replica.state()])
        self._take_notes([item for at in range(self.start, self.revision) for item in self.timeline.touched(at + 1)])

    def updates(self) -> list[bytes]:
        """Of its last revision, in few pieces."""
        return [self._replica.state(), *self._replica.waiting()]

    def _add(self, updates: list[bytes]) -> None:
        for update in updates:
            self.timeline.add(decode_update(update), self.revision)

    def _take_notes(self, items: list[Item]) -> None:
        for item in dict.fromkeys(items):
            if item.parent == MOVES and item.kind == Kind.VALUES:
                self._moves.add(item.content, self.timeline.lives[item].start)
