"""An XML fragment as a flow, with a note of which shared type holds each token."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from attestary.domain.documents.content.flow import ASTRAL, ATOM, BOX, BREAK, LINE, FlowBuilder, Form, without_signs
from attestary.domain.documents.content.schema import CONTAINERS, DEEPEST_BLOCK, TEXT_BLOCKS
from attestary.domain.documents.yjs.updates import NO_ID, utf16_length

_ODD = re.compile(f"[{LINE}-{BREAK}{ASTRAL}]")
_AFTER_ASTRAL = re.compile(f"(?<=[{ASTRAL}])")


class Node(NamedTuple):
    id: int
    name: str | None  # None for a text.
    attributes: dict[str, Any]
    handle: Any


class Source(Protocol):
    def children(self, handle: Any) -> Iterable[Node]: ...

    def pieces(self, handle: Any) -> Iterator[tuple[int, str | None, Form]]:
        """Of a text: the first id, the characters or None for something embedded, and the marks."""


@dataclass(slots=True)
class Span:
    """The tokens of one XML element or XML text."""

    start: int
    end: int
    is_text: bool = False
    children: Sequence["Span"] = ()


class Reading:
    def __init__(self, source: Source, root: Any, *, lists_ids: bool = True) -> None:
        """A list of the ids takes five times the memory of the rest, and `runs` tells them too."""
        self._source, self._lists_ids = source, lists_ids
        self._tokens = FlowBuilder()
        self.runs: list[tuple[int, int, int]] = []  # First id, first index, length.
        self._plain: dict[tuple[str, int], Form] = {}
        self.spans = [self._block(node, 0) for node in source.children(root)]
        self.flow = self._tokens.build()

    def _block(self, node: Node, depth: int) -> Span:
        start = len(self._tokens)
        if node.name is None:  # Text outside any block reads as a paragraph.
            self._add(LINE, Form("paragraph", depth=depth), node.id)
            return Span(start, self._inline(node).end, is_text=True)
        children, form = list(self._source.children(node.handle)), Form(node.name, node.attributes, depth)
        if not node.attributes:  # They share one form, as a document can have 200,000 blocks.
            form = self._plain.setdefault((node.name, depth), form)
        if node.name in TEXT_BLOCKS or (node.name not in CONTAINERS and any(one.name is None for one in children)):
            self._add(LINE, form, node.id)
            spans = [self._inline(child) for child in children]
        else:
            self._add(BOX, form, node.id)
            spans = [self._block(child, depth + 1) for child in children] if depth < DEEPEST_BLOCK else []
        return Span(start, len(self._tokens), children=spans)

    def _inline(self, node: Node) -> Span:
        start = len(self._tokens)
        if node.name is not None:
            self._add(BREAK if node.name == "hardBreak" else ATOM, Form(node.name, node.attributes), node.id)
            return Span(start, start + 1)
        for first_id, chars, form in self._source.pieces(node.handle):
            if chars is None or not _ODD.search(chars):
                self._add(ATOM if chars is None else chars, form, first_id)
                continue
            for part in filter(None, _AFTER_ASTRAL.split(without_signs(chars))):
                self._add(part, form, first_id)  # An astral character is one token, but takes two ids.
                first_id += 0 if first_id == NO_ID else utf16_length(part)
        return Span(start, len(self._tokens), is_text=True)

    def _add(self, chars: str, form: Form, first_id: int) -> None:
        if first_id != NO_ID:
            self.runs.append((first_id, len(self._tokens), len(chars)))
        self._tokens.add(chars, form, first_id if self._lists_ids else NO_ID)
