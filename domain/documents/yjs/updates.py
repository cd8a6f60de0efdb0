"""Reads a Yjs update (format 1). pycrdt merges and edits documents, but does not tell the ids of their characters."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import attrgetter
from sys import maxsize
from typing import Any, NamedTuple

import msgspec

from attestary.domain.documents.yjs.encoding import Cursor, number
from attestary.domain.errors import Malformed, TooLarge

# An id is one integer, client * CLOCKS + clock, so the ids in a run of typing are consecutive.
CLOCKS = 2**32
NO_ID = -1
NO_CHANGE = b"\x00\x00"

XML_ELEMENT, XML_HOOK, XML_TEXT = 3, 5, 6


class Kind:
    """Of an item. An enum would be slow to look up, once for each item."""

    COLLECTED = 0
    DELETED = 1
    JSON = 2
    BINARY = 3
    STRING = 4
    EMBED = 5
    FORMAT = 6
    TYPE = 7
    VALUES = 8
    DOCUMENT = 9
    SKIPPED = 10


@dataclass(slots=True, eq=False)
class Item:
    id: int
    length: int  # In clocks, which for a string are UTF-16 units.
    kind: int
    content: Any = None
    after: int = NO_ID  # Its neighbours when it was made.
    before: int = NO_ID
    parent: int | str | None = None  # An item, or the name of a root. None means: the same as its neighbours'.
    key: str | None = None
    bytes_end: int = 0  # Where it ends in the update that it was read from.

    @property
    def ids(self) -> range:
        return range(self.id, self.id + self.length)


class Update(NamedTuple):
    items: list[Item]
    deleted: list[range]


def utf16_length(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-16-le")) // 2


def decode_update(data: bytes, most_items: int = maxsize) -> Update:
    """An update says how many items it has, so one with too many is refused before they take up memory."""
    cursor = Cursor(data)
    try:
        return Update(list(_items(cursor, most_items)), _deleted(cursor, most_items))
    except (ValueError, IndexError, RecursionError, msgspec.DecodeError) as error:
        raise Malformed("invalid_update", f"This is not a Yjs update: {error}.") from None


def items_of(state: bytes) -> Iterator[Item]:
    """One at a time, from bytes that are known to be sound."""
    return _items(Cursor(state), maxsize)


def decode_clocks(state_vector: bytes) -> dict[int, int]:
    cursor = Cursor(state_vector)
    return {cursor.number(): cursor.number() for _ in range(cursor.number())}


def with_deletions(update: bytes, deleted: Iterable[range]) -> bytes:
    """The items of a sound update, with these deletions in place of its own."""
    cursor = Cursor(update)
    for _ in _items(cursor, maxsize):
        pass
    return update[: cursor.at] + encode_deletions(deleted)


def encode_deletions(deleted: Iterable[range]) -> bytes:
    by_client: defaultdict[int, list[bytes]] = defaultdict(list)
    for run in deleted:
        by_client[run.start // CLOCKS].append(number(run.start % CLOCKS) + number(len(run)))
    clients = (number(client) + number(len(runs)) + b"".join(runs) for client, runs in by_client.items())
    return number(len(by_client)) + b"".join(clients)


def without(runs: list[range], known: list[range]) -> list[range]:
    known = sorted(known, key=attrgetter("start"))
    rest = []
    for run in runs:
        start = run.start
        at = bisect_right(known, start, key=attrgetter("stop"))
        while at < len(known) and known[at].start < run.stop:
            rest.append(range(start, known[at].start))
            start, at = known[at].stop, at + 1
        rest.append(range(start, run.stop))
    return [run for run in rest if run]


def _items(cursor: Cursor, most: int) -> Iterator[Item]:
    total = 0
    for _ in range(cursor.number()):
        count, client, clock = cursor.number(), cursor.number(), cursor.number()
        total += count
        _require_at_most(total, most, cursor)
        for _ in range(count):
            item = _item(cursor, client * CLOCKS + clock)
            clock += item.length
            if item.length == 0 or clock >= CLOCKS // 2:
                raise ValueError("an item's length is out of range")
            if item.kind != Kind.SKIPPED:
                yield item


def _item(cursor: Cursor, item_id: int) -> Item:
    flags = cursor.byte()
    kind, parent, key = flags & 0x1F, None, None
    if kind in (Kind.COLLECTED, Kind.SKIPPED):
        return Item(item_id, cursor.number(), kind)
    after = cursor.number() * CLOCKS + cursor.number() if flags & 0x80 else NO_ID
    before = cursor.number() * CLOCKS + cursor.number() if flags & 0x40 else NO_ID
    if not flags & 0xC0:
        parent = cursor.text() if cursor.number() == 1 else cursor.number() * CLOCKS + cursor.number()
        key = cursor.text() if flags & 0x20 else None
    content, length = _content(cursor, kind)
    return Item(item_id, length, kind, content, after, before, parent, key, cursor.at)


def _content(cursor: Cursor, kind: int) -> tuple[Any, int]:
    match kind:
        case Kind.STRING:
            text = cursor.text()
            return text, utf16_length(text)
        case Kind.DELETED:
            return None, cursor.number()
        case Kind.TYPE if (shape := cursor.number()) <= XML_TEXT and shape != XML_HOOK:  # pycrdt garbles hooks.
            return (shape, cursor.text() if shape == XML_ELEMENT else ""), 1
        case Kind.FORMAT:
            return (cursor.text(), msgspec.json.decode(cursor.counted())), 1
        case Kind.VALUES | Kind.JSON:
            values = [cursor.value() if kind == Kind.VALUES else cursor.text() for _ in range(cursor.number())]
            return values, len(values)
        case Kind.BINARY | Kind.EMBED:
            return cursor.counted(), 1
        case Kind.DOCUMENT:
            return (cursor.text(), cursor.value()), 1
    raise ValueError(f"there is no content of kind {kind}")


def _deleted(cursor: Cursor, most: int) -> list[range]:
    deleted: list[range] = []
    for _ in range(cursor.number()):
        first = cursor.number() * CLOCKS
        count = cursor.number()
        _require_at_most(len(deleted) + count, most, cursor)
        for _ in range(count):
            clock, length = cursor.number(), cursor.number()
            if clock + length >= CLOCKS // 2:
                raise ValueError("a deletion is out of range")
            deleted.append(range(first + clock, first + clock + length))
    return deleted


def _require_at_most(count: int, most: int, cursor: Cursor) -> None:
    if count > len(cursor.data):
        raise ValueError("it ends early")
    if count > most:
        raise TooLarge("too_large", f"One edit holds at most {most:,} pieces of text, blocks and marks.")
