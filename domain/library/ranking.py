"""How well a record or a passage fits a query's words."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import log
from typing import NamedTuple

from attestary.domain.library.indexed_text import spaced
from attestary.domain.library.terms import ASKING_TERMS

K1, B = 1.2, 0.65  # Of BM25.
PHRASE_BONUS = 0.25
ASKING_WEIGHT = 0.2
SMALLEST_LIBRARY = 1000  # In a smaller one, a word is not common just because a few articles have it.
MOST_TERMS = 32


class Use(NamedTuple):
    """How many of the library's texts have a term, and how many repeat it."""

    holders: int = 0
    repeaters: int = 0


class Fit(NamedTuple):
    strength: float  # BM25, where 1 is one use of a word that no other text has.
    phrases: list[tuple[str, str]]  # The neighbouring terms of the query that it has in a row.


class Query:
    def __init__(self, terms: Sequence[str], uses: Mapping[str, Use], *, texts: int, total_length: int) -> None:
        """`uses` has the terms that the library knows."""
        self._size = max(texts, SMALLEST_LIBRARY)
        self._usual_length = max(total_length, 1) / max(texts, 1)
        self.weights = {
            term: count * self._weight(uses[term]) * (ASKING_WEIGHT if term in ASKING_TERMS else 1)
            for term, count in Counter(terms).items()
            if term in uses
        }
        self._known = [(term, spaced([term])) for term in self.weights]
        self._phrases = {pair: spaced(pair) for pair in pairwise(terms) if self.weights.keys() >= {*pair}}

    def fit(self, spaced_terms: str, length: int) -> Fit:
        damping = K1 * (1 - B + B * length / self._usual_length)
        score, found, phrases = 0.0, set(), []
        for term, text in self._known:
            if count := spaced_terms.count(text):
                score += self.weights[term] * count * (K1 + 1) / (count + damping)
                found.add(term)
        for (first, second), text in self._phrases.items():
            if first in found and second in found and text in spaced_terms:
                score += PHRASE_BONUS * min(self.weights[first], self.weights[second])
                phrases.append((first, second))
        return Fit(score, phrases)

    def _weight(self, use: Use) -> float:
        """A text that is about a thing repeats its name. A word that texts use only in passing weighs less."""
        repeated = (use.repeaters + 0.2) / (use.holders + 1)
        return float(self._rarity(use.holders) / self._rarity(0) * (0.2 + 4 * repeated) ** 0.3)

    def _rarity(self, holders: int) -> float:
        return log(1 + (self._size - holders + 0.5) / (holders + 0.5))
