"""Finds words and phrases in pages.

A page's terms are its stemmed words in their order, as one string. So a phrase is a substring, and there is no index
to guard beside the text.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from math import log

from msgspec import Struct

from attestary.domain.library.terms import stem
from attestary.domain.words import IS_UNSPACED, WORD, words_of

MOST_PARTS = 16
PASSAGE = 240
PLACES_TRIED = 8
SATURATION, LENGTH_WEIGHT = 1.2, 0.75  # BM25's k1 and b.

_PART = re.compile(r'["“„«]([^"“”„«»]*)["”“»]|([^\s"“”„«»]+)')
_BROKEN_WORD = re.compile(r"(\w+)[-\u00ad\u2010]\n(\w+)")


class SearchablePage(Struct, frozen=True):
    text: str  # On one line.
    terms: bytes
    starts: list[int]  # Where each term begins in the text.


def searchable(text: str) -> SearchablePage:
    """A hyphen at a line's end may be the word's own, so the two halves are terms too, after the rest."""
    line = " ".join(_BROKEN_WORD.sub(r"\1\2", text).split())
    placed = list(_placed_terms(line))
    for first, second in _BROKEN_WORD.findall(text):
        placed += ((line.find(first + second), term) for term in ("|", *_terms(f"{first} {second}")))
    return SearchablePage(line, _in_a_row(term for _, term in placed), [start for start, _ in placed])


class PageQuery:
    """Every word, and every phrase in quotation marks, must be on the page."""

    def __init__(self, query: str) -> None:
        parts = (_in_a_row(_terms(phrase or word)) for phrase, word in _PART.findall(query))
        self._parts = [part for part in dict.fromkeys(parts) if part.strip()][:MOST_PARTS]

    def ranked(self, pages: Sequence[bytes]) -> list[int]:
        """The places, among these pages' terms, of those that match. Best first, by BM25."""
        usual_length = sum(map(len, pages)) / max(len(pages), 1)
        scores = dict.fromkeys(range(len(pages)) if self._parts else (), 0.0)
        for part in self._parts:
            counts = {at: count for at, page in enumerate(pages) if (count := page.count(part))}
            weight = log(1 + (len(pages) - len(counts) + 0.5) / (len(counts) + 0.5))
            scores = {at: score for at, score in scores.items() if at in counts}
            for at in scores:
                damping = SATURATION * (1 - LENGTH_WEIGHT + LENGTH_WEIGHT * len(pages[at]) / usual_length)
                scores[at] += weight * counts[at] / (counts[at] + damping)
        return sorted(scores, key=lambda at: -scores[at])

    def passage(self, page: SearchablePage) -> str:
        """Plain text from where most of the query's parts lie together."""
        text, places = page.text, [sorted(islice(_starts_of(part, page), PLACES_TRIED)) for part in self._parts]

        def parts_near(start: int) -> int:
            return sum(bisect_left(own, start) < bisect_left(own, start + PASSAGE * 3 // 4) for own in places)

        best = max(sorted(chain(*places)), key=parts_near, default=0)
        start = max(0, min(best - PASSAGE // 4, len(text) - PASSAGE))
        start = max(start, text.find(" ", start, min(start + 20, best)) + 1) if start else 0
        end = start + PASSAGE
        if end < len(text) and (space := text.rfind(" ", end - 20, end)) > 0:
            end = space
        return "…" * bool(start) + text[start:end] + "…" * (end < len(text))


def _starts_of(part: bytes, page: SearchablePage) -> Iterator[int]:
    at = -1
    while (at := page.terms.find(part, at + 1)) >= 0:
        yield page.starts[page.terms.count(b" ", 0, at)]


def _in_a_row(terms: Iterable[str]) -> bytes:
    return f" {' '.join(terms)} ".encode()


def _terms(text: str) -> list[str]:
    return [term for _, term in _placed_terms(text)]


def _placed_terms(text: str) -> Iterator[tuple[int, str]]:
    """In a script with no spaces each character is a term, which makes a word a phrase."""
    for found in re.finditer(r"\S+", text):
        for word in WORD.findall(found[0]) if IS_UNSPACED.search(found[0]) else [found[0]]:
            if IS_UNSPACED.match(word):
                yield from ((found.start() + found[0].find(word) + at, letter) for at, letter in enumerate(word))
            else:
                yield from ((found.start(), stem(one)) for one in words_of(word))
