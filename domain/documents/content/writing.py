"""Turns a Yjs document into a wanted flow. Tokens that keep their id stay untouched, so others' typing merges."""

import re
from itertools import accumulate, pairwise
from typing import NamedTuple

from pycrdt import XmlElement, XmlFragment, XmlText

from attestary.domain.documents.content.flow import ATOM, BOX, BREAK, LINE, Block, Flow
from attestary.domain.documents.content.layout import Layout
from attestary.domain.documents.content.reading import Span

_NODE_SIGN = re.compile(f"[{ATOM}{BREAK}]")


class _Part(NamedTuple):
    """A wanted element or text."""

    block: Block
    is_text: bool = False


def write(fragment: XmlFragment, layout: Layout, wanted: Flow) -> None:
    _Writing(layout.flow, wanted).children(fragment, layout.spans, [_Part(block) for block in wanted.blocks])


class _Writing:
    def __init__(self, old: Flow, new: Flow) -> None:
        self._old = old
        self._new = new

    def children(self, parent: XmlFragment | XmlElement, spans: list[Span], parts: list[_Part]) -> None:
        existing = list(parent.children) if spans else []
        if not len(spans) == len(existing) == len(parent.children):  # Something among them is not XML.
            del parent.children[:]
            spans = []
        matches = self._match(spans, parts)
        kept = set(matches)
        edges = [-1, *sorted(place for place in kept if place is not None), len(spans)]
        for end, last_kept in pairwise(reversed(edges)):
            if end > last_kept + 1:
                del parent.children[last_kept + 1 : end]
        place = len(kept - {None})
        for part, match in zip(reversed(parts), reversed(matches), strict=True):  # An insert costs more further in.
            if match is None:
                form = self._new.forms[part.block.start]
                node = XmlText() if part.is_text else XmlElement(form.type)
                parent.children.insert(place, node)
                self._fill(node, Span(0, 0), part)
            else:
                place -= 1
                span = spans[match]
                if self._old[span.start : span.end] != self._new[part.block.start : part.block.end]:
                    self._fill(existing[match], span, part)

    def _match(self, spans: list[Span], parts: list[_Part]) -> list[int | None]:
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
            self._text(node, self._old[span.start + sign : span.end], self._new[block.start + sign : block.end])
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

    def _text(self, node: XmlText, old: Flow, new: Flow) -> None:
        offsets = list(accumulate((len(char.encode()) for char in old.chars), initial=0))
        old_end, new_end = len(old), len(new)
        for old_at, new_at, length in reversed([(0, 0, 0), *_kept_runs(old, new)]):
            del node[offsets[old_at + length] : offsets[old_end]]
            for start, end, form in reversed([*new.runs(new_at + length, new_end)]):
                node.insert(offsets[old_at + length], new.chars[start:end], form.attrs)
            if length and (before := old.forms[old_at].attrs) != (after := new.forms[new_at].attrs):
                node.format(offsets[old_at], offsets[old_at + length], dict.fromkeys(before) | after)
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
