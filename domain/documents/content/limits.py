"""How large a document may grow."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from attestary.domain.documents.yjs.replica import Replica
from attestary.domain.documents.yjs.updates import CLOCKS, XML_ELEMENT, Item, Kind, Update, decode_clocks, items_of
from attestary.domain.errors import TooLarge

MOST_CHARACTERS = 2_000_000
MOST_COMPARED = 2_500_000  # Characters. Only a document from before sockets had a limit can have more.
MOST_ELEMENTS = 200_000
MOST_BYTES = 32_000_000  # Pictures can be kept in attributes, and deleted text leaves a trace.
MOST_ITEMS = 3 * MOST_ELEMENTS  # In one update. A paragraph is three: itself, its text and its characters.
MOST_PASTED_PARAGRAPHS = 50_000  # Taking in this many, and then working on them, stays well under a gigabyte.
LEAST_BYTES_OF_AN_ELEMENT = 5


def too_long() -> TooLarge:
    return TooLarge("too_large", f"A document holds at most {MOST_CHARACTERS:,} characters.")


class Size(NamedTuple):
    characters: int  # With one for each node, as a flow counts.
    elements: int  # Nodes and marks, as in HTML.
    bytes: int

    @property
    def room(self) -> int:
        """Updates of this many bytes cannot take it past a limit."""
        elements = (MOST_ELEMENTS - self.elements) * LEAST_BYTES_OF_AN_ELEMENT
        return min(MOST_CHARACTERS - self.characters, elements, MOST_BYTES - self.bytes)

    def require_within_limits(self, before: "Size") -> None:
        """A document that is already over a limit need only not grow."""
        if self.characters > max(MOST_CHARACTERS, before.characters):
            raise too_long()
        if self.elements > max(MOST_ELEMENTS, before.elements):
            raise TooLarge("too_large", f"A document holds at most {MOST_ELEMENTS:,} blocks, breaks and marks.")
        if self.bytes > max(MOST_BYTES, before.bytes) and self.characters >= before.characters:
            raise TooLarge("too_large", f"A document holds at most {MOST_BYTES // 10**6} MB, with its pictures.")


def characters_in(replica: Replica) -> int:
    return _size_of(items_of(replica.state()), size=0).characters


class LimitedReplica(Replica):
    """It is measured only when enough bytes have come to reach a limit, so typing pays for one subtraction."""

    _room = Size(0, 0, 0).room

    def absorb(self, updates: Iterable[bytes]) -> None:
        updates = list(updates)
        self._room -= sum(map(len, updates))
        super().absorb(updates)

    def admit(self, data: bytes, update: Update) -> None:
        """Applies an editor's update, given in both forms. After a refusal the replica must be dropped."""
        if len(data) <= self._room or not update.items:
            self._room -= len(data)
            self.apply(data)
            return
        _size_of(self._beyond_clocks(update.items), size=0).require_within_limits(before=Size(0, 0, 0))
        if len(update.items) > 3 * MOST_PASTED_PARAGRAPHS:
            raise TooLarge("too_large", f"One edit adds at most {MOST_PASTED_PARAGRAPHS:,} paragraphs. Paste in parts.")
        before = self._measured()
        self.apply(data)
        if len(data) <= before.room:
            self._room = before.room - len(data)
            return
        after = self._measured()
        after.require_within_limits(before)
        self._room = after.room

    def _measured(self) -> Size:
        """What waits for another update counts too, since it will take its place unasked."""
        state, waiting = self.state(), self.waiting()
        early = {item.id: item for item in self._beyond_clocks([item for one in waiting for item in items_of(one)])}
        placed = (item for item in items_of(state) if item.id not in early)
        return _size_of(chain(early.values(), placed), size=len(state) + sum(map(len, waiting)))

    def _beyond_clocks(self, items: list[Item]) -> list[Item]:
        clocks = decode_clocks(self.doc.get_state())
        return [item for item in items if item.id % CLOCKS >= clocks.get(item.id // CLOCKS, 0)]


def _size_of(items: Iterable[Item], *, size: int) -> Size:
    characters = nodes = marks = 0
    for item in items:
        if item.kind == Kind.STRING:
            characters += len(item.content)
        elif item.kind == Kind.EMBED or (item.kind == Kind.TYPE and item.content[0] == XML_ELEMENT):
            nodes += 1
        elif item.kind == Kind.FORMAT and item.content[1] is not None:
            marks += 1
    return Size(characters=characters + nodes, elements=nodes + marks, bytes=size)
