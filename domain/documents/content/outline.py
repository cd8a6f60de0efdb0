"""A Yjs document as the tree of nodes that an editor's binding deletes from."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter
from typing import NamedTuple, TypeVar

from attestary.domain.documents.content.editor_types import mark_name
from attestary.domain.documents.content.schema import DEEPEST_BLOCK, FRAGMENT
from attestary.domain.documents.yjs.ordering import Order
from attestary.domain.documents.yjs.updates import XML_ELEMENT, XML_TEXT, Item, Kind, decode_update, items_of

T = TypeVar("T", "Node", "Part")


@dataclass(slots=True, eq=False)
class Node:
    """An element, or a text: all the characters between two elements."""

    id: int
    is_text: bool
    types: set[str]  # An element's own, or a text's marks.
    parent: "Node | None"
    children: list["Node"] = field(default_factory=list)
    contents: list[Item] = field(default_factory=list)  # Its attributes, or its characters and marks.

    def within(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.within()

    def ids(self) -> list[range]:
        """Of all that goes when it is deleted."""
        return [
            run for node in self.within() for run in (range(node.id, node.id + 1), *(one.ids for one in node.contents))
        ]


class Outline:
    def __init__(self, state: bytes) -> None:
        self._order = Order(decode_update(state).items)
        tops = self._children(FRAGMENT, None, 0)
        self.nodes = sorted((node for top in tops for node in top.within()), key=attrgetter("id"))

    def among(self, runs: list[range]) -> list[Node]:
        return _among(self.nodes, runs)

    def _children(self, handle: int | str, parent: Node | None, depth: int) -> list[Node]:
        items = (item for item in self._order.children(handle) if item.kind == Kind.TYPE)
        return [self._node(item, parent, depth) for item in items if item.content[0] in (XML_ELEMENT, XML_TEXT)]

    def _node(self, item: Item, parent: Node | None, depth: int) -> Node:
        shape, name = item.content
        if shape == XML_TEXT:
            contents = list(self._order.children(item.id))
            marks = {mark_name(one.content[0]) for one in contents if one.kind == Kind.FORMAT}
            return Node(id=item.id, is_text=True, types=marks, parent=parent, contents=contents)
        keys = self._order.attributes_of(item.id)
        values = [value for key in keys for value in self._order.children(item.id, key)]
        node = Node(id=item.id, is_text=False, types={name}, parent=parent, contents=values)
        if depth <= DEEPEST_BLOCK:
            node.children = self._children(item.id, node, depth + 1)
        return node


class Part(NamedTuple):
    """An element, or where a mark begins or ends."""

    id: int
    type: str
    is_mark: bool


def parts_of(items: Iterable[Item]) -> Iterator[Part]:
    for item in items:
        if item.kind == Kind.FORMAT:
            yield Part(item.id, mark_name(item.content[0]), is_mark=True)
        elif item.kind == Kind.TYPE and item.content[0] == XML_ELEMENT:
            yield Part(item.id, item.content[1], is_mark=False)


class PartIndex:
    """It tells quickly that a deletion is of characters alone, as most are, and so needs no outline."""

    def __init__(self, state: bytes) -> None:
        self._parts = sorted(parts_of(items_of(state)))
        self.types = {part.type for part in self._parts}

    def add(self, parts: list[Part]) -> None:
        if parts:
            self._parts = sorted(self._parts + parts)
            self.types.update(part.type for part in parts)

    def among(self, runs: list[range]) -> list[Part]:
        return _among(self._parts, runs)


def _among(sorted_things: list[T], runs: list[range]) -> list[T]:
    place_of = partial(bisect_left, sorted_things, key=attrgetter("id"))
    return [thing for run in runs for thing in sorted_things[place_of(run.start) : place_of(run.stop)]]
