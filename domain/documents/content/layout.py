"""A Yjs state as a flow with ids, which edits and anchors need. Its cost grows with the number of past edits."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, Protocol

from attestary.domain.documents.content.flow import PLAIN_TEXT, Form
from attestary.domain.documents.content.moves import MOVES, Moves
from attestary.domain.documents.content.reading import Node, Reading
from attestary.domain.documents.content.schema import FRAGMENT
from attestary.domain.documents.yjs.ordering import Order
from attestary.domain.documents.yjs.updates import XML_ELEMENT, XML_TEXT, Item, Kind, decode_update


class Tree(Protocol):
    """Items that are not deleted, in their order."""

    def children(self, parent: int | str) -> Iterable[Item]: ...

    def attributes_of(self, parent: int) -> dict[str, Any]: ...


class Layout:
    def __init__(self, tree: Tree, moves: Moves) -> None:
        reading = Reading(_Items(tree), FRAGMENT)
        self.flow, self.spans, self._runs = reading.flow, reading.spans, sorted(reading.runs)
        self.moves = moves

    def index_of(self, token_id: int) -> int | None:
        """Where a token is today, even if an edit had to write it anew in another block."""
        token_id = self.moves.latest(token_id)
        if at := bisect_right(self._runs, (token_id + 1,)):
            first_id, index, length = self._runs[at - 1]
            if token_id < first_id + length:
                return index + token_id - first_id
        return None


def layout_of(state: bytes) -> Layout:
    order = Order(decode_update(state).items)
    notes = (note for item in order.children(MOVES) if item.kind == Kind.VALUES for note in item.content)
    return Layout(order, Moves(notes))


def tokens_of(state: bytes) -> tuple[str, Iterator[int]]:
    """The characters of a layout and their ids, at a fraction of its memory."""
    reading = Reading(_Items(Order(decode_update(state).items)), FRAGMENT, lists_ids=False)
    return reading.flow.chars, chain.from_iterable([range(first, first + length) for first, _, length in reading.runs])


class _Items:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree

    def children(self, handle: int | str) -> Iterator[Node]:
        attributes = self._tree.attributes_of
        return (
            Node(item.id, item.content[1] if shape == XML_ELEMENT else None, attributes(item.id), item.id)
            for item in self._tree.children(handle)
            if item.kind == Kind.TYPE and (shape := item.content[0]) in (XML_ELEMENT, XML_TEXT)
        )

    def pieces(self, handle: int) -> Iterator[tuple[int, str | None, Form]]:
        form = PLAIN_TEXT
        for item in self._tree.children(handle):
            if item.kind == Kind.FORMAT:
                marks = form.attrs | dict([item.content])
                form = Form("text", {name: value for name, value in marks.items() if value is not None})
            else:
                yield item.id, item.content if item.kind == Kind.STRING else None, form
