"""The part of a document that one edit concerns, read at any revision, at a cost that follows the part's size."""

from collections.abc import Iterable
from itertools import zip_longest
from typing import Any, NamedTuple

from attestary.domain.documents.content.schema import FRAGMENT, TEXT_BLOCKS
from attestary.domain.documents.yjs.timeline import Timeline
from attestary.domain.documents.yjs.updates import XML_ELEMENT, XML_TEXT, Item, Kind, utf16_length

MARGIN = 8  # Characters of untouched text at each end of a stretch. One would do, but each cut makes a piece.


class Stretch(NamedTuple):
    """Top-level blocks in a row, or characters in a row in one text. Its ends are ids, or None for the very edge."""

    text: Item | None
    first: int | None = None
    last: int | None = None

    @property
    def parent(self) -> int | str:
        return self.text.id if self.text else FRAGMENT


class Excerpt:
    """A stretch at one revision, as a document of its own. Characters are given in their line, with their marks."""

    def __init__(self, timeline: Timeline, stretch: Stretch, revision: int) -> None:
        self._timeline, self._revision = timeline, revision
        self._first = timeline.first_in(stretch.parent) if stretch.first is None else _piece(timeline, stretch.first)
        last = None if stretch.last is None else _piece(timeline, stretch.last)
        self.items = timeline.shown_between(self._first, last, revision)
        self._children = {stretch.parent: self.items}
        if text := stretch.text:
            earlier = self.skipped() if text.id in timeline.formatted else []
            marks = {item.content[0]: item for item in reversed(earlier) if item.kind == Kind.FORMAT}
            line = lineage(timeline, text)[1]
            self._children = {FRAGMENT: [line], line.id: [text], text.id: [*marks.values(), *self.items]}

    def skipped(self) -> list[Item]:
        """What comes before it, the nearest first."""
        return list(self._timeline.shown_beside(self._first, self._revision, backwards=True)) if self._first else []

    def children(self, parent: int | str) -> Iterable[Item]:
        if parent in self._children:
            return self._children[parent]
        return _children_at(self._timeline, parent, self._revision)

    def attributes_of(self, parent: int) -> dict[str, Any]:
        return self._timeline.attributes_at(parent, self._revision)


def _children_at(timeline: Timeline, parent: int | str, revision: int) -> list[Item]:
    return timeline.shown_between(timeline.first_in(parent), None, revision)


def lineage(timeline: Timeline, item: Item) -> list[Item]:
    """The item and all that hold it, up to a top-level block. Empty if it is no part of the text."""
    line = [item]
    while isinstance(parent := line[-1].parent, int) and (holder := timeline.piece_at(parent)):
        line.append(holder)
    return line if parent == FRAGMENT and line[-1].key is None else []


def text_holding(timeline: Timeline, items: list[Item]) -> Item | None:
    """The one text, in a line, of which all these are characters."""
    if any(item.kind != Kind.STRING or item.parent != items[0].parent for item in items):
        return None
    match lineage(timeline, items[0]):
        case [_, text, line, *_] if text.content == (XML_TEXT, "") and line.kind == Kind.TYPE:
            return text if line.content[0] == XML_ELEMENT and line.content[1] in TEXT_BLOCKS else None
    return None


def stretch_around(timeline: Timeline, text: Item | None, items: list[Item], revision: int) -> Stretch:
    """It covers these characters of the text, or with no text their blocks, and a neighbour on each side."""
    inner = set(items) if text else {lineage(timeline, item)[-1] for item in items}
    leftmost, rightmost = _outermost(timeline, inner)
    sides = timeline.shown_beside(leftmost, revision, backwards=True), timeline.shown_beside(rightmost, revision)
    left, right = (next((item for item in side if item.kind != Kind.FORMAT), None) for side in sides)
    first, last = left.id if left else None, right.ids[-1] if right else None
    if left and left.kind == Kind.STRING:
        first = left.ids.stop - utf16_length(left.content[-MARGIN:])
        timeline.cut(first)
    if right and right.kind == Kind.STRING:
        last = right.id + utf16_length(right.content[:MARGIN]) - 1
        timeline.cut(last + 1)
    return Stretch(text, first, last)


def stands_alone(timeline: Timeline, stretch: Stretch, revision: int) -> bool:
    """Whether characters can be read without the rest of their line: their text has no neighbour where they end it."""
    if stretch.text is None:
        return True
    holders = lineage(timeline, stretch.text)
    if any(revision not in timeline.lives[holder] for holder in holders):
        return False
    if None not in (stretch.first, stretch.last):
        return True
    inline = _children_at(timeline, holders[1].id, revision)
    ends = (stretch.first, inline[0]), (stretch.last, inline[-1])
    return all(end is not None or outermost is stretch.text for end, outermost in ends)


def _outermost(timeline: Timeline, siblings: set[Item]) -> list[Item]:
    """The first and the last. It looks both ways at once, so it goes no further than they lie apart."""
    unseen = set(siblings)
    ends = [unseen.pop()] * 2
    for left, right in zip_longest(timeline.walk(ends[0], backwards=True), timeline.walk(ends[1])):
        if not unseen:
            break
        ends = [left if left in unseen else ends[0], right if right in unseen else ends[1]]
        unseen -= {left, right}
    return ends


def _piece(timeline: Timeline, item_id: int) -> Item:
    piece = timeline.piece_at(item_id)
    assert piece
    return piece
