"""A document as one row of tokens: characters, and a sign wherever a node begins.

Three ways to count meet here. The API counts UTF-16 units of the text, we count tokens, and pycrdt counts UTF-8 bytes.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, groupby, repeat
from operator import countOf
from typing import Any

from msgspec import Struct

from attestary.domain.documents.yjs.updates import NO_ID
from attestary.domain.errors import Invalid

LINE = "\x00"  # Begins a block of text, which runs to the next LINE or BOX.
BOX = "\x01"  # Begins any other block. The deeper blocks that follow are its children.
ATOM = "\x02"  # A node inside a line, with no text.
BREAK = "\x03"  # A line break inside a block.
OPENERS = LINE + BOX

ASTRAL = "\U00010000-\U0010ffff"

_IDS_AT_ONCE = 100_000  # No other thread runs while they are made.
_OPENER = re.compile(f"[{OPENERS}]")
_UNEVEN = re.compile(f"[{BOX}{ATOM}{ASTRAL}]")


def without_signs(typed: str) -> str:
    """A space is as long, however one counts."""
    return typed.replace(LINE, " ").replace(BOX, " ").replace(ATOM, " ").replace(BREAK, " ")


class Form(Struct, frozen=True):
    """A node's type and attributes, as Tiptap names them. For a character, `attrs` are its marks."""

    type: str
    attrs: dict[str, Any] = {}
    depth: int = 0


PLAIN_TEXT = Form("text")


@dataclass(slots=True)
class Block:
    start: int
    end: int
    children: list["Block"] = field(default_factory=list)


@dataclass(frozen=True)
class Flow:
    chars: str = ""
    forms: list[Form] = field(default_factory=list)
    ids: list[int] = field(default_factory=list)  # Each token's Yjs id, or NO_ID while it is new.

    def __len__(self) -> int:
        return len(self.chars)

    def __getitem__(self, part: slice) -> "Flow":
        return Flow(self.chars[part], self.forms[part], self.ids[part])

    @cached_property
    def text(self) -> str:
        return self.text_of(0, len(self)).removeprefix("\n")

    def text_of(self, start: int, end: int) -> str:
        # `translate` would take far longer on text that is not ASCII.
        return self.chars[start:end].replace(LINE, "\n").replace(BREAK, "\n").replace(BOX, "").replace(ATOM, "")

    def offset_at(self, index: int) -> int:
        """The length of the text before a token, in UTF-16 units."""
        places, surplus = self._uneven
        return index + surplus[bisect_left(places, index)]

    def index_at(self, offset: int) -> int | None:
        """The token that this many units of text come before, in the line where they end. None when past the end."""
        first = self.chars.find(LINE) + 1
        if not first:
            return None if offset else len(self)
        index = bisect_left(range(len(self) + 1), offset, first, key=self.offset_at)
        if index > len(self):
            return None
        if self.offset_at(index) != offset:
            raise Invalid("invalid_position", f"Position {offset} lies inside a character. Count UTF-16 units.")
        return index

    def line_end(self, index: int) -> int:
        found = _OPENER.search(self.chars, index)
        return found.start() if found else len(self)

    def openers(self) -> Iterator[int]:
        return (found.start() for found in _OPENER.finditer(self.chars))

    def runs(self, start: int, end: int) -> Iterator[tuple[int, int, Form]]:
        """Stretches of like form."""
        for form, run in groupby(self.forms[start:end]):
            length = countOf(run, form)
            yield start, start + length, form
            start += length

    @cached_property
    def blocks(self) -> list[Block]:
        path = [Block(0, len(self))]
        for index in self.openers():
            while len(path) > self.forms[index].depth + 1:
                path.pop().end = index
            block = Block(index, len(self))
            path[-1].children.append(block)
            path.append(block)
        return path[0].children

    @cached_property
    def _uneven(self) -> tuple[list[int], list[int]]:
        places = [found.start() for found in _UNEVEN.finditer(self.chars)]
        if LINE in self.chars:
            first = self.chars.index(LINE)  # No newline comes before the first line.
            places.insert(bisect_right(places, first), first)
        return places, list(accumulate((1 if self.chars[place] > BREAK else -1 for place in places), initial=0))


class FlowBuilder:
    def __init__(self) -> None:
        self._chars: list[str] = []
        self._forms: list[Form] = []
        self._ids: list[int] = []

    def __len__(self) -> int:
        return len(self._ids)

    def add(self, chars: str, form: Form, first_id: int = NO_ID) -> None:
        size = len(chars)
        self._chars.append(chars)
        self._forms += repeat(form, size)
        if first_id == NO_ID:
            self._ids += repeat(NO_ID, size)
            return
        for start in range(0, size, _IDS_AT_ONCE):
            self._ids += range(first_id + start, first_id + min(size, start + _IDS_AT_ONCE))

    def extend(self, *flows: Flow) -> "FlowBuilder":
        for flow in flows:
            self._chars.append(flow.chars)
            self._forms += flow.forms
            self._ids += flow.ids
        return self

    def build(self) -> Flow:
        return Flow("".join(self._chars), self._forms, self._ids)
