"""Finds words and phrases in pages.

A page's terms are its stemmed words in their order, as one string. So a phrase is a substring, and there is no index
to guard beside the text.
"""

import re
from collections.abc import Iterator, Sequence
from math import log

from attestary.domain.library.terms import stem
from attestary.domain.words import IS_UNSPACED, WORD, words_of

MOST_PARTS = 16
PASSAGE = 240
SATURATION, LENGTH_WEIGHT = 1.2, 0.75  # BM25's k1 and b.

_PART = re.compile(r'["“„«]([^"“”„«»]*)["”“»]|([^\s"“”„«»]+)')
_BROKEN_WORD = re.compile(r"(\w+)[-\u00ad\u2010]\n(\w+)")


def terms_of_page(text: str) -> bytes:
    """A hyphen at a line's end may be the word's own, so the halves are kept too, after the rest."""
    halves = (f"{first} {second}" for first, second in _BROKEN_WORD.findall(text))
    return b"|".join(map(_terms, (_BROKEN_WORD.sub(r"\1\2", text), *halves)))


class PageQuery:
    """Every word, and every phrase in quotation marks, must be on the page."""

    def __init__(self, query: str) -> None:
        parts = (_terms(phrase or word) for phrase, word in _PART.findall(query))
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

    def passage(self, text: str) -> str:
        """Plain text from where most of the query's parts lie together."""
        joined = " ".join(_BROKEN_WORD.sub(r"\1\2", text).split())
        words = list(_placed_terms(joined))
        terms = [term for _, term in words]
        places = [
            (words[at][0], number)
            for number, part in enumerate(part.decode().split() for part in self._parts)
            for at, term in enumerate(terms)
            if term == part[0] and terms[at : at + len(part)] == part
        ]

        def parts_near(start: int) -> int:
            return len({number for at, number in places if start <= at < start + PASSAGE * 3 // 4})

        best = max(sorted(at for at, _ in places), key=parts_near, default=0)
        start = max(0, min(best - PASSAGE // 4, len(joined) - PASSAGE))
        start = max(start, joined.find(" ", start, start + 20) + 1) if start else 0
        end = start + PASSAGE
        if end < len(joined) and (space := joined.rfind(" ", end - 20, end)) > 0:
            end = space
        return "…" * bool(start) + joined[start:end] + "…" * (end < len(joined))


def _terms(text: str) -> bytes:
    return f" {' '.join(term for _, term in _placed_terms(text))} ".encode()


def _placed_terms(text: str) -> Iterator[tuple[int, str]]:
    """In a script with no spaces each character is a term, which makes a word a phrase."""
    for found in re.finditer(r"\S+", text):
        for word in WORD.findall(found[0]) if IS_UNSPACED.search(found[0]) else [found[0]]:
            if IS_UNSPACED.match(word):
                yield from ((found.start() + found[0].find(word) + at, letter) for at, letter in enumerate(word))
            else:
                yield from ((found.start(), stem(one)) for one in words_of(word))
