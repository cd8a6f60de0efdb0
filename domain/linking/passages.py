"""Paragraphs made ready for matching. Folding swaps one character for one, so offsets still hold."""

import re
from bisect import bisect
from collections.abc import Iterator
from functools import lru_cache

from msgspec import Struct

from attestary.domain.linking.paragraphs import SUPERSCRIPT, Paragraph

_RAISED_FORMS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺˒", "0123456789-+,", strict=True))
_PLAIN_FORMS = {
    **dict.fromkeys("\u00a0\u2028\u202f\u205f\u2060\u3000\ufeff", " "),
    **dict.fromkeys(map(chr, range(0x2000, 0x200E)), " "),
    **dict.fromkeys("‐‑‒–—―−", "-"),
    **dict.fromkeys("‘’ʼ´", "'"),
    **dict(zip("【】〔〕、。", "[][],.", strict=True)),
    **{chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},  # Full-width ASCII.
    **_RAISED_FORMS,
}
_FOLDABLE = re.compile(f"[{''.join(_PLAIN_FORMS)}]")
_RAISED_FORM = re.compile(f"[{''.join(_RAISED_FORMS)}]")
_ONLY_SUPERSCRIPT = bytes(mark & SUPERSCRIPT for mark in range(256))
_STRETCH = re.compile(rb"[^\0]+")
_REACH_OF_AN_UNCLOSED_BRACKET = 600


class Passage(Struct, frozen=True, gc=False):
    index: int
    source: Paragraph
    text: str  # With one kind of space, dash, apostrophe, bracket and digit.
    baseline: str  # The same with "^" for each raised character, so that "Fig. 2¹⁵" is not figure 215.
    raised: tuple[tuple[int, int], ...]

    def before(self, position: int, length: int = 40) -> str:
        """Rules look only a little way back, which keeps them linear on a paragraph of any length."""
        return self.text[max(position - length, 0) : position]

    def has(self, mark: int, position: int) -> bool:
        return 0 <= position < len(self.text) and bool(self.source.marks[position] & mark)

    def is_bracketed(self, position: int) -> bool:
        return bisect(_bracket_edges(self.text), position) % 2 == 1


def fold(text: str) -> str:
    return text if text.isascii() else _FOLDABLE.sub(lambda found: _PLAIN_FORMS[found[0]], text)


def lower(text: str) -> str:
    return text.replace("İ", "i").lower()  # The one letter that `str.lower` makes two of.


def prepare(index: int, paragraph: Paragraph) -> Passage:
    text = baseline = fold(paragraph.text)
    raised = tuple(_raised_stretches(paragraph))
    if raised:
        pieces, position = [], 0
        for start, end in raised:
            pieces += [text[position:start], "^" * (end - start)]
            position = end
        baseline = "".join(pieces) + text[position:]
    return Passage(index, paragraph, text, baseline, raised)


def _raised_stretches(paragraph: Paragraph) -> Iterator[tuple[int, int]]:
    raised = bytearray(paragraph.marks.translate(_ONLY_SUPERSCRIPT))
    if not paragraph.text.isascii():
        for found in _RAISED_FORM.finditer(paragraph.text):
            raised[found.start()] = SUPERSCRIPT
    if SUPERSCRIPT in raised:
        yield from (found.span() for found in _STRETCH.finditer(raised))


@lru_cache(maxsize=4)
def _bracket_edges(text: str) -> list[int]:
    """Where each outermost bracket begins and ends."""
    opened, spans = [], []
    for bracket in re.finditer(r"[][()]", text):
        if bracket[0] in "([":
            opened.append(bracket.end())
        elif opened:
            spans.append((opened.pop(), bracket.end()))
    edges: list[int] = []
    for start, end in sorted([*spans, *((start, start + _REACH_OF_AN_UNCLOSED_BRACKET) for start in opened)]):
        if edges and start <= edges[-1]:
            edges[-1] = max(edges[-1], end)
        else:
            edges += (start, end)
    return edges
