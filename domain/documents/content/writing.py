"""Turns a Yjs document into a wanted flow. Tokens that keep their id stay untouched, so others' typing merges."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

from pycrdt import XmlElement, XmlFragment, XmlText

from attestary.domain.documents.content.flow import ATOM, BOX, BREAK, LINE, Block, Flow
from attestary.domain.documents.content.layout import Layout
from attestary.domain.documents.content.reading import Span
from attestary.domain.errors import Conflict

_NODE_SIGN = re.compile(f"[{ATOM}{BREAK}]")


class _Nodes(Protocol):
    def __getitem__(self, index: int, /) -> XmlFragment | XmlElement | XmlText: ...


class _Part(NamedTuple):
    """A wanted element or text."""

    block: Block
    is_text: bool = False


def write_blocks(fragment: XmlFragment, layout: Layout, wanted: Flow, skipped: int | None = None) -> None:
    """If the layout is of only some top-level blocks, `skipped` counts those that come before them."""
    writing, parts = _Writing(layout.flow, wanted), [_Part(block) for block in wanted.blocks]
    if skipped is None:
        writing.children(fragment, layout.spans, parts)
    else:
        writing.some_children(fragment, layout.spans, parts, existing=fragment.children, skipped=skipped)


def unwritable() -> Conflict:
    return Conflict("content_unwritable", "The document holds Yjs content that only a live editor can change.")


class _Writing:
    def __init__(self, old: Flow, new: Flow) -> None:
        self._old = old
        self._new = new

    def children(self, parent: XmlFragment | XmlElement, spans: Sequence[Span], parts: list[_Part]) -> None:
        existing = list(parent.children) if spans else []
        if not len(spans) == len(existing) == len(parent.children):  # Something among them is not XML.
            del parent.children[:]
            spans = []
        self.some_children(parent, spans, parts, existing=existing, skipped=0)

    def some_children(
        self,
        parent: XmlFragment | XmlElement,
        spans: Sequence[Span],
        parts: list[_Part],
        *,
        existing: _Nodes,
        skipped: int,
    ) -> None:
        matches = self._match(spans, parts)
        kept = set(matches)
        changed = {
            match: existing[skipped + match]
            for part, match in zip(parts, matches, strict=True)
            if match is not None and self._differs(spans[match], part)
        }
        edges = [-1, *sorted(place for place in kept if place is not None), len(spans)]
        for end, last_kept in pairwise(reversed(edges)):
            if end > last_kept + 1:
                del parent.children[skipped + last_kept + 1 : skipped + end]
        place = skipped + len(kept - {None})
        for part, match in zip(reversed(parts), reversed(matches), strict=True):  # An insert costs more further in.
            if match is None:
                form = self._new.forms[part.block.start]
                node = XmlText() if part.is_text else XmlElement(form.type)
                parent.children.insert(place, node)
                self._fill(node, Span(0, 0), part)
            else:
                place -= 1
                if match in changed:
                    self._fill(changed[match], spans[match], part)

    def _differs(self, span: Span, part: _Part) -> bool:
        return self._old[span.start : span.end] != self._new[part.block.start : part.block.end]

    def _match(self, spans: Sequence[Span], parts: list[_Part]) -> list[int | None]:
        """For each part, the span that it continues."""
        ids = self._old.ids
        owners = {ids[span.start]: place for place, span in enumerate(spans) if span.end > span.start}
        if any(part.is_text for part in parts):
            owners |= {token: place for place, span in enumerate(spans) for token in ids[span.start : span.end]}
        matches: list[int | None] = []
        last = -1
        for part in parts:
            start, end = part.block.start, part.block.end if part.is_text else part.block.start + 1
            places = (owners.get(token, -1) for token in self._new.ids[start:end])
            match = next((place for place in places if place > last), None)
            if match is None and part.is_text and last + 1 < len(spans):
                match = last + 1  # All its words are new, but somebody may be typing in that text.
            if match is not None and self._fits(spans[match], part):
                last = match
            else:
                match = None
            matches.append(match)
        return matches

    def _fits(self, span: Span, part: _Part) -> bool:
        if part.is_text:
            return span.is_text
        old, new = self._old.forms[span.start], self._new.forms[part.block.start]
        if span.is_text:
            return old == new and all(inner.is_text for inner in self._inline(part.block))
        return old.type == new.type and self._old.chars[span.start] == self._new.chars[part.block.start]

    def _fill(self, node: XmlFragment | XmlElement | XmlText, span: Span, part: _Part) -> None:
        block = part.block
        if isinstance(node, XmlText):
            sign = 0 if part.is_text else 1
            write_text(node, self._old[span.start + sign : span.end], self._new[block.start + sign : block.end])
            return
        assert isinstance(node, XmlElement)
        old, new = self._old.forms[span.start].attrs if span.end else {}, self._new.forms[block.start].attrs
        for name in old.keys() - new.keys():
            del node.attributes[name]
        for name, value in new.items():
            if name not in old or old[name] != value:
                node.attributes[name] = value
        if self._new.chars[block.start] == LINE:
            self.children(node, span.children, self._inline(block))
        elif self._new.chars[block.start] == BOX:
            self.children(node, span.children, [_Part(child) for child in block.children])

    def _inline(self, line: Block) -> list[_Part]:
        parts, start = [], line.start + 1
        for sign in _NODE_SIGN.finditer(self._new.chars, start, line.end):
            if self._new.forms[sign.start()].type != "text":  # Else it is embedded in the text.
                parts += [_Part(Block(start, sign.start()), is_text=True), _Part(Block(*sign.span()))]
                start = sign.end()
        parts.append(_Part(Block(start, line.end), is_text=True))
        return [part for part in parts if part.block.end > part.block.start]


def write_text(node: XmlText, old: Flow, new: Flow, skipped: int = 0) -> None:
    """`skipped` counts the bytes of the text that come before these flows."""
    old_end, new_end, offset = len(old), len(new), skipped + len(old.chars.encode())
    for old_at, new_at, length in reversed([(0, 0, 0), *_kept_runs(old, new)]):
        gap = offset - len(old.chars[old_at + length : old_end].encode())
        del node[gap:offset]
        for start, end, form in reversed([*new.runs(new_at + length, new_end)]):
            node.insert(gap, new.chars[start:end], form.attrs)
        offset = gap - len(old.chars[old_at : old_at + length].encode())
        if length and (before := old.forms[old_at].attrs) != (after := new.forms[new_at].attrs):
            node.format(offset, gap, dict.fromkeys(before) | after)
        old_end, new_end = old_at, new_at


def _kept_runs(old: Flow, new: Flow) -> list[list[int]]:
    """Old index, new index and length of each stretch that stays, and has one form on each side."""
    places = {token: index for index, token in enumerate(old.ids)}
    runs: list[list[int]] = []
    last = -1
    for index, token in enumerate(new.ids if places else ()):
        if (place := places.get(token, -1)) > last:
            run, last = runs[-1] if runs else None, place
            goes_on = run and place - run[0] == index - run[1] == run[2]
            if run and goes_on and (old.forms[place], new.forms[index]) == (old.forms[run[0]], new.forms[run[1]]):
                run[2] += 1
            else:
                runs.append([place, index, 1])
    return runs
