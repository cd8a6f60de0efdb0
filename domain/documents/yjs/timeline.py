"""The items of a document through a range of revisions, so that a part of any of them is read without the rest."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator
from itertools import pairwise
from sys import maxsize
from typing import Any

from attestary.domain.documents.yjs.ordering import Order, cut_item
from attestary.domain.documents.yjs.updates import NO_ID, Item, Kind, Update


class Timeline(Order):
    """What is deleted after the first revision keeps its content and its place."""

    def __init__(self, items: list[Item]) -> None:
        self._previous: dict[Item, Item | None] = {}
        self.formatted: set[int | str | None] = set()  # The texts that have ever had marks.
        super().__init__(items)
        self._placed = set(self._starting.values())
        self._starts = sorted(self._starting)
        self.lives = {item: range(0 if item.kind == Kind.DELETED else maxsize) for item in self._placed}
        self._touched: dict[int, list[range]] = {}

    def add(self, update: Update, revision: int) -> None:
        """The update holds only what took its place in that revision, or before it."""
        touched = self._touched.setdefault(revision, [])
        new = [part for item in update.items if item.kind != Kind.COLLECTED for part in self._unknown_parts(item)]
        for item in new:
            self._register(item, range(revision, revision if item.kind == Kind.DELETED else maxsize))
        runs = [item.ids for item in new]
        for edge in [edge for item in new for edge in (item.after + 1, item.before) if edge > NO_ID + 1]:
            self.cut(edge)
        for piece in (piece for run in runs for piece in self.pieces_in(run)):
            if piece not in self._placed:
                self._place_with_forebears(piece, self._placed)
        touched += runs
        for run in update.deleted:
            self.cut(run.start)
            self.cut(run.stop)
            for piece in self.pieces_in(run):
                if revision in self.lives[piece]:
                    self.lives[piece] = range(self.lives[piece].start, revision)
                    touched.append(piece.ids)

    def touched(self, revision: int) -> list[Item]:
        """What the revision added or deleted."""
        return [piece for run in self._touched.get(revision, ()) for piece in self.pieces_in(run)]

    def piece_at(self, item_id: int) -> Item | None:
        at = bisect_right(self._starts, item_id)
        piece = self._starting[self._starts[at - 1]] if at else None
        return piece if piece and item_id < piece.id + piece.length else None

    def pieces_in(self, ids: range) -> list[Item]:
        """Those that begin there."""
        starts = self._starts[bisect_left(self._starts, ids.start) : bisect_left(self._starts, ids.stop)]
        return [self._starting[start] for start in starts]

    def first_in(self, parent: int | str) -> Item | None:
        return self._first.get((parent, None))

    def walk(self, item: Item | None, *, backwards: bool = False) -> Iterator[Item]:
        """From this item to the end of its row, through those of all revisions."""
        links = self._previous if backwards else self._next
        while item:
            yield item
            item = links[item]

    def shown_between(self, first: Item | None, last: Item | None, revision: int) -> list[Item]:
        """With both ends. With no last, to the end of the row."""
        shown, item, links, lives = [], first, self._next, self.lives
        stop = last and links[last]
        while item is not stop and item is not None:
            if revision in lives[item]:
                shown.append(item)
            item = links[item]
        return shown

    def shown_beside(self, item: Item, revision: int, *, backwards: bool = False) -> Iterator[Item]:
        """Those after it, or before it, at that revision. The nearest comes first."""
        links, lives = self._previous if backwards else self._next, self.lives
        other = links[item]
        while other:
            if revision in lives[other]:
                yield other
            other = links[other]

    def attributes_at(self, parent: int, revision: int) -> dict[str, Any]:
        return {
            key: item.content[-1]
            for key in self.attributes.get(parent, ())
            for item in self.children(parent, key)
            if item.kind == Kind.VALUES and revision in self.lives[item]
        }

    def cut(self, item_id: int) -> None:
        """Makes a piece begin at this id. The piece that held it keeps the part before."""
        piece = self.piece_at(item_id)
        if piece is None or piece.id == item_id:
            return
        left, right = cut_item(piece, [piece.id, item_id, piece.id + piece.length])
        piece.length, piece.content = left.length, left.content
        self._ending[item_id - 1] = piece
        self._register(right, self.lives[piece])
        if piece in self._placed:
            self._placed.add(right)
        if piece in self._next:
            self._link(right, piece)

    def _link(self, item: Item, left: Item | None) -> None:
        super()._link(item, left)
        self._previous[item] = left
        if right := self._next[item]:
            self._previous[right] = item
        if item.kind == Kind.FORMAT:
            self.formatted.add(item.parent)

    def _register(self, piece: Item, life: range) -> None:
        self._starting[piece.id] = self._ending[piece.id + piece.length - 1] = piece
        self.lives[piece] = life
        insort(self._starts, piece.id)

    def _unknown_parts(self, item: Item) -> list[Item]:
        """What came ahead of its turn is told again when the gap before it is filled."""
        known = self.pieces_in(item.ids)
        if first := self.piece_at(item.id):
            known.append(first)
        if not known:
            return [item]
        inner = {edge for piece in known for edge in (piece.id, piece.ids.stop) if edge in item.ids}
        edges = sorted({item.id, *inner, item.ids.stop})
        return [cut_item(item, [start, end])[0] for start, end in pairwise(edges) if not self.piece_at(start)]
