"""Reads a Yjs state as a flow, and notes which shared type holds each token."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from typing import Any

from attestary.domain.documents.content.flow import (
    ASTRAL,
    ATOM,
    BOX,
    BREAK,
    LINE,
    PLAIN_TEXT,
    SIGNS_TO_SPACES,
    FlowBuilder,
    Form,
)
from attestary.domain.documents.content.moves import MOVES, Moves
from attestary.domain.documents.content.schema import CONTAINERS, DEEPEST_BLOCK, FRAGMENT, TEXT_BLOCKS
from attestary.domain.documents.yjs.ordering import Order
from attestary.domain.documents.yjs.updates import XML_ELEMENT, XML_TEXT, Item, Kind, decode_update, utf16_length

_AFTER_ASTRAL = re.compile(f"(?<=[{ASTRAL}])")


@dataclass
class Span:
    """The tokens of one XML element or XML text."""

    start: int
    end: int
    is_text: bool = False
    children: list["Span"] = field(default_factory=list)


class Layout:
    def __init__(self, state: bytes) -> None:
        order = Order(decode_update(state).items)
        reading = _Reading(order)
        self.spans = reading.blocks(FRAGMENT, 0)
        self.flow = reading.tokens.build()
        self.moves = Moves(note for item in order.children(MOVES) if item.kind == Kind.VALUES for note in item.content)
        self._runs = sorted(reading.runs)

    def index_of(self, token_id: int) -> int | None:
        """Where a token is today, even if an edit had to write it anew in another block."""
        token_id = self.moves.latest(token_id)
        if at := bisect_right(self._runs, (token_id + 1,)):
            first_id, index, length = self._runs[at - 1]
            if token_id < first_id + length:
                return index + token_id - first_id
        return None


class _Reading:
    def __init__(self, order: Order) -> None:
        self._order = order
        self.tokens = FlowBuilder()
        self.runs: list[tuple[int, int, int]] = []

    def blocks(self, parent: int | str, depth: int) -> list[Span]:
        return [self._block(item, depth) for item in self._xml_children(parent)]

    def _xml_children(self, parent: int | str) -> list[Item]:
        children = self._order.children(parent)
        return [item for item in children if item.kind == Kind.TYPE and item.content[0] in (XML_ELEMENT, XML_TEXT)]

    def _block(self, item: Item, depth: int) -> Span:
        start, (shape, name) = len(self.tokens), item.content
        if shape == XML_TEXT:  # Text outside any block reads as a paragraph.
            self._add(LINE, Form("paragraph", depth=depth), item.id)
            return Span(start, self._text(item).end, is_text=True)
        children, form = self._xml_children(item.id), Form(name, self._attributes(item), depth)
        if name in TEXT_BLOCKS or (name not in CONTAINERS and any(one.content[0] == XML_TEXT for one in children)):
            self._add(LINE, form, item.id)
            spans = [self._text(one) if one.content[0] == XML_TEXT else self._atom(one) for one in children]
        else:
            self._add(BOX, form, item.id)
            spans = [self._block(one, depth + 1) for one in children] if depth < DEEPEST_BLOCK else []
        return Span(start, len(self.tokens), children=spans)

    def _atom(self, item: Item) -> Span:
        name = item.content[1]
        self._add(BREAK if name == "hardBreak" else ATOM, Form(name, self._attributes(item)), item.id)
        return Span(len(self.tokens) - 1, len(self.tokens))

    def _text(self, text: Item) -> Span:
        start, form = len(self.tokens), PLAIN_TEXT
        for item in self._order.children(text.id):
            if item.kind == Kind.FORMAT:
                marks = form.attrs | dict([item.content])
                form = Form("text", {name: value for name, value in marks.items() if value is not None})
            elif item.kind == Kind.STRING:
                typed, first_id = item.content.translate(SIGNS_TO_SPACES), item.id
                for part in [typed] if len(typed) == item.length else filter(None, _AFTER_ASTRAL.split(typed)):
                    self._add(part, form, first_id)
                    first_id += utf16_length(part)
            else:
                self._add(ATOM * item.length, form, item.id)
        return Span(start, len(self.tokens), is_text=True)

    def _attributes(self, item: Item) -> dict[str, Any]:
        return self._order.attributes.get(item.id, {})

    def _add(self, chars: str, form: Form, first_id: int) -> None:
        self.runs.append((first_id, len(self.tokens), len(chars)))
        self.tokens.add(chars, form, first_id)
