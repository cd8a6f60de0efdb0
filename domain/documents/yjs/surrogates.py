"""A character such as an emoji takes two ids, and an edit can part them.

Yjs then turns each half into U+FFFD. pycrdt keeps the character whole and miscounts every id after it, so it is given
only updates in which that replacement is already made.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from attestary.domain.documents.yjs.encoding import counted
from attestary.domain.documents.yjs.updates import Item, Kind, Update, decode_update
from attestary.domain.errors import Malformed

_PAIR = re.compile("[\U00010000-\U0010ffff]")
_ENCODED_PAIR = re.compile(rb"[\xf0-\xf4][\x80-\xbf]{3}")
_HALVES = "\ufffd\ufffd"


class Pairs:
    """The surrogate pairs in some updates, each by the id of its second half."""

    def __init__(self) -> None:
        self._parted: set[int] = set()
        self._all: set[int] = set()
        self._edges: set[int] = set()  # An edit can arrive before the text that it cuts.

    @property
    def any_is_parted(self) -> bool:
        return bool(self._parted)

    def take(self, updates: Sequence[bytes]) -> bool:
        """Tells whether more pairs are now parted."""
        count = len(self._parted)
        for data in updates:
            with suppress(Malformed):  # pycrdt is the judge of that.
                update = decode_update(data)
                pairs, edges = {pair for item in update.items for pair, _ in _pairs_in(item)}, set(_edges_of(update))
                self._all |= pairs
                self._edges |= edges
                self._parted |= (pairs & self._edges) | (edges & self._all)
        return len(self._parted) > count

    def mended(self, data: bytes) -> bytes:
        if not (self._parted and may_hold_a_pair(data)):
            return data
        parts, at = [], 0
        with suppress(Malformed):
            for item in decode_update(data).items:
                if places := [place for pair, place in _pairs_in(item) if pair in self._parted]:
                    kept = zip([-1, *places], [*places, len(item.content)], strict=True)
                    text = _HALVES.join(item.content[start + 1 : end] for start, end in kept)
                    parts += [data[at : item.bytes_end - len(counted(item.content.encode()))], counted(text.encode())]
                    at = item.bytes_end
        return b"".join([*parts, data[at:]])


def may_hold_a_pair(update: bytes) -> bool:
    """Most documents have none, and need not be decoded."""
    return _ENCODED_PAIR.search(update) is not None


def mended(updates: Sequence[bytes]) -> list[bytes]:
    pairs = Pairs()
    if any(map(may_hold_a_pair, updates)):
        pairs.take(updates)
    return [pairs.mended(update) for update in updates]


def _pairs_in(item: Item) -> Iterator[tuple[int, int]]:
    """The id of each second half, and the character's place in the item's text."""
    if item.kind == Kind.STRING and item.length > len(item.content):
        for count, found in enumerate(_PAIR.finditer(item.content), 1):
            yield item.id + found.start() + count, found.start()


def _edges_of(update: Update) -> Iterator[int]:
    """The ids before which it cuts."""
    for item in update.items:
        yield from (item.after + 1, item.before)
    for run in update.deleted:
        yield from (run.start, run.stop)
