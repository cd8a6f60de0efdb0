"""Stands between a document and editors that cannot show all of it."""

import time
from collections.abc import Sequence
from typing import Generic
from weakref import WeakKeyDictionary

from attestary.commands.documents.live.handshakes import Arrival
from attestary.commands.documents.live.peers import P
from attestary.domain.documents.content.drops import EditorView, is_blank_paragraph
from attestary.domain.documents.content.limits import MOST_ITEMS
from attestary.domain.documents.content.outline import Outline, PartIndex, parts_of
from attestary.domain.documents.yjs.protocol import Say
from attestary.domain.documents.yjs.replica import Replica, merged
from attestary.domain.documents.yjs.updates import NO_CHANGE, Update, decode_update, items_of, with_deletions, without

_NOTHING = NO_CHANGE, Update([], [])


class Guard(Generic[P]):
    def __init__(self) -> None:
        self._views: WeakKeyDictionary[P, EditorView] = WeakKeyDictionary()
        self._held: WeakKeyDictionary[P, bytes] = WeakKeyDictionary()  # A blank paragraph, until typing follows.

    def watch(self, replica: Replica) -> None:
        self._replica, self._index = replica, PartIndex(replica.state())
        self.forget_outline()

    def forget_outline(self) -> None:
        self._outline: Outline | None = None

    def view(self, peer: P) -> EditorView:
        if peer not in self._views:
            self._views[peer] = EditorView(peer.types)
        return self._views[peer]

    def meant(self, arrival: Arrival[P]) -> tuple[bytes, Update]:
        """An update without what the editor did of its own accord, in both forms."""
        (peer, say, data), view, now = arrival, self.view(arrival.peer), time.monotonic()
        update, may_be_drawing = decode_update(data, MOST_ITEMS), view.may_be_drawing(now)
        # A copy that a browser kept, as y-indexeddb does, comes as an update, with gaps where it dropped things.
        if repeats := self._replica.has_any(update.items):
            data = self._replica.new_part_of(data)
            update = decode_update(data)
        if say is Say.MISSING:
            view.note_answered(now)
        is_whole = repeats or say is Say.MISSING
        if spared := view.spared(update, self._index, self._outlined, is_whole=is_whole, now=now):
            update = Update(update.items, without(update.deleted, spared))
            data = with_deletions(data, update.deleted)
        if (is_whole or spared) and self._replica.knows(update):
            return _NOTHING
        if may_be_drawing and is_blank_paragraph(update.items) and self._replica.knows(Update([], update.deleted)):
            self._held[peer] = merged([self._held.get(peer, NO_CHANGE), data])
            return _NOTHING
        if update.items and peer in self._held:
            data = merged([self._held.pop(peer), data])
            update = decode_update(data)
        return data, update

    def question(self, peer: P) -> bytes:
        """Asks for what we lack."""
        self.view(peer).note_asked()
        return Say.STATE_VECTOR.message(self._replica.doc.get_state())

    def broadcast(self, update: bytes, peers: Sequence[P]) -> list[tuple[P, bytes]]:
        parts, plain = list(parts_of(items_of(update))), [Say.UPDATE.message(update)]
        self._index.add(parts)
        types = {part.type for part in parts}
        return [(peer, message) for peer in peers for message in self._fitted(peer, Say.UPDATE, update, types) or plain]

    def messages(self, peer: P, say: Say, update: bytes) -> list[bytes]:
        return self._fitted(peer, say, update, self._index.types) or [say.message(update)]

    def _fitted(self, peer: P, say: Say, update: bytes, types: set[str]) -> list[bytes] | None:
        """None if the editor can show all these types."""
        view = self.view(peer)
        if not view.lacks_any(types):
            return None
        if peer.types is None:
            return [say.message(update), self.question(peer)]
        items, deleted = decode_update(update)
        return [say.message(with_deletions(update, deleted + view.hidden_marks(list(parts_of(items)))))]

    def _outlined(self) -> Outline:
        self._outline = self._outline or Outline(self._replica.state())
        return self._outline
