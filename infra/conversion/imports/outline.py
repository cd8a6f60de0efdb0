"""Nested lists, from formats in which a list is only a row of indented paragraphs."""

from collections.abc import Iterable
from typing import NamedTuple

from attestary.infra.conversion.content.blocks import Block, List

_DEEPEST = 9


class Item(NamedTuple):
    block: Block
    depth: int
    numerals: str = ""
    number: int | None = None  # Where the file states it.


class Continuation(NamedTuple):
    """A further paragraph of the item at that depth."""

    block: Block
    depth: int


def nest(entries: Iterable[Block | Item | Continuation]) -> list[Block]:
    blocks: list[Block] = []
    opened: list[tuple[int, List]] = []
    for entry in entries:
        if not isinstance(entry, Item | Continuation):
            opened.clear()
            blocks.append(entry)
            continue
        while opened and (opened[-1][0] > entry.depth or len(opened) > _DEEPEST):
            opened.pop()
        if isinstance(entry, Item) and opened and opened[-1][0] == entry.depth:
            if _follows(entry, opened[-1][1]):
                opened[-1][1].items.append([entry.block])
                continue
            opened.pop()
        parent = opened[-1][1].items[-1] if opened else blocks
        if isinstance(entry, Item):
            start = 1 if entry.number is None else entry.number
            opened.append((entry.depth, List([[entry.block]], entry.numerals, start)))
        parent.append(opened[-1][1] if isinstance(entry, Item) else entry.block)
    return blocks


def _follows(item: Item, earlier: List) -> bool:
    is_next = not item.numerals or item.number in (None, earlier.start + len(earlier.items))
    return item.numerals == earlier.numerals and is_next
