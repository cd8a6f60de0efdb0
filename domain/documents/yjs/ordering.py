"""Puts the items of a whole document in the order that every Yjs client gives them (the YATA rule)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from attestary.domain.documents.yjs.updates import CLOCKS, NO_ID, Item, Kind

Place = tuple[int | str | None, str | None]  # A parent, and a key when the items are values of an attribute.


class Order:
    def __init__(self, items: list[Item]) -> None:
        pieces = _cut_at_neighbours([item for item in items if item.kind != Kind.COLLECTED])
        self._starting = {piece.id: piece for piece in pieces}
        self._ending = {piece.id + piece.length - 1: piece for piece in pieces}
        self._first: dict[Place, Item | None] = {}
        self._next: dict[Item, Item | None] = {}
        self.attributes: dict[int | str | None, dict[str, Any]] = {}
        seen: set[Item] = set()
        for previous, piece in pairwise([None, *pieces]):
            if piece is None or piece in seen:
                continue
            if previous and piece.after == previous.id + previous.length - 1 and piece.before == previous.before:
                seen.add(piece)  # Plain typing: all that it builds on has its place.
                self._place(piece, previous, self._starting.get(piece.before))
            else:
                self._place_with_forebears(piece, seen)

    def attributes_of(self, parent: int) -> dict[str, Any]:
        return self.attributes.get(parent, {})

    def children(self, parent: int | str, key: str | None = None) -> Iterator[Item]:
        item = self._first.get((parent, key))
        while item:
            if item.kind != Kind.DELETED:
                yield item
            item = self._next[item]

    def _place_with_forebears(self, wanted: Item, seen: set[Item]) -> None:
        waiting = [wanted]
        while waiting:
            item = waiting[-1]
            seen.add(item)
            left, right = self._ending.get(item.after), self._starting.get(item.before)
            for forebear in self._ending.get(item.id - 1), left, right:
                if forebear and forebear not in seen:
                    waiting.append(forebear)
                    break
            else:
                self._place(waiting.pop(), left, right)

    def _place(self, item: Item, left: Item | None, right: Item | None) -> None:
        if neighbour := left or right:
            item.parent, item.key = neighbour.parent, neighbour.key
        if item.parent is None or (left and left not in self._next):
            return  # What held it is gone.
        place = (item.parent, item.key)
        rival = self._next[left] if left else self._first.get(place)
        if rival is not right:
            left = self._pass_rivals(item, left, rival, right)
        self._link(item, left)
        if item.key is not None and item.kind == Kind.VALUES:
            self.attributes.setdefault(item.parent, {})[item.key] = item.content[-1]

    def _link(self, item: Item, left: Item | None) -> None:
        if left:
            self._next[item], self._next[left] = self._next[left], item
        else:
            place = (item.parent, item.key)
            self._next[item], self._first[place] = self._first.get(place), item

    def _pass_rivals(self, item: Item, left: Item | None, rival: Item | None, right: Item | None) -> Item | None:
        """Among items put in one gap at once, the lower client goes first, and takes along what it typed next."""
        passed: set[Item] = set()
        undecided: set[Item] = set()
        while rival and rival is not right:
            passed.add(rival)
            undecided.add(rival)
            if rival.after == item.after:
                goes_first = rival.id // CLOCKS < item.id // CLOCKS
                if not goes_first and rival.before == item.before:
                    break
            elif (origin := self._ending.get(rival.after)) in passed:
                goes_first = origin not in undecided
            else:
                break
            if goes_first:
                left = rival
                undecided.clear()
            rival = self._next[rival]
        return left


def _cut_at_neighbours(items: list[Item]) -> list[Item]:
    """Afterwards every neighbour that an item names is the edge of a piece."""
    named = {item.after + 1 for item in items} | {item.before for item in items}
    cuts = sorted(named.difference([item.id for item in items], (NO_ID, NO_ID + 1)))
    if not cuts:
        return items
    pieces: list[Item] = []
    for item in items:
        end = item.id + item.length
        inner = item.length > 1 and cuts[bisect_right(cuts, item.id) : bisect_left(cuts, end)]
        pieces += cut_item(item, [item.id, *inner, end]) if inner else (item,)
    return pieces


def cut_item(item: Item, edges: list[int]) -> list[Item]:
    units = item.content.encode("utf-16-le") if item.kind == Kind.STRING else b""
    pieces = []
    for start, end in pairwise(edges):
        low, high = start - item.id, end - item.id
        content = (
            units[2 * low : 2 * high].decode("utf-16-le", "replace")
            if units
            else item.content and item.content[low:high]
        )
        after = start - 1 if low else item.after
        pieces.append(Item(start, end - start, item.kind, content, after, item.before, item.parent, item.key))
    return pieces
