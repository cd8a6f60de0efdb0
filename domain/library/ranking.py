"""How well an article fits a query, on one scale whatever the query and the size of the library."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import log, sqrt
from typing import NamedTuple

from attestary.domain.library.record import Record
from attestary.domain.library.terms import terms_of

K1, B = 1.2, 0.75  # BM25's usual values.
PHRASE_BONUS = 0.25
SMALLEST_LIBRARY = 1000  # In a smaller one, a word is not common just because a few articles have it.
MOST_TERMS = 32

# An article answers a question if it passes either mark. Chance overlap with a question on another subject is below.
ENOUGH_STRENGTH = 1.18
ENOUGH_DENSITY = 1.5
# With a model, these marks apply instead.
MEANING_WEIGHT = 2.5
ENOUGH_SCORE = 1.9
ENOUGH_LIKENESS = 0.5


class Fit(NamedTuple):
    strength: float  # BM25 over the geometric mean of the query's weight and the weight of one unique word.
    density: float  # BM25 over the query's weight. It is 1 if each word is there once.
    likeness: float | None = None  # The cosine of their embeddings, if there are any.

    @property
    def score(self) -> float:
        return self.strength + MEANING_WEIGHT * (self.likeness or 0)

    @property
    def answers(self) -> bool:
        if self.likeness is not None:
            return self.score >= ENOUGH_SCORE or self.likeness >= ENOUGH_LIKENESS
        return self.strength >= ENOUGH_STRENGTH or self.density >= ENOUGH_DENSITY


def terms_in(record: Record) -> list[str]:
    """The title counts twice."""
    return terms_of("\n".join([record.title, record.title, record.abstract, *record.topics, *record.authors[:20]]))


def spaced(terms: Sequence[str]) -> str:
    """Each term between spaces of its own, so that `str.count` counts whole terms."""
    return f" {'  '.join(terms)} "


class Query:
    def __init__(self, terms: Sequence[str], holders: Mapping[str, int], articles: int, total_length: int) -> None:
        """`holders` says how many articles have each term. One that none has weighs most, and is never matched."""
        self._size = max(articles, SMALLEST_LIBRARY)
        self._usual_length = max(total_length, 1) / max(articles, 1)
        self.weights = {term: self.weight(holders.get(term, 0)) for term in terms}
        self._known = [(term, spaced([term])) for term in self.weights if holders.get(term)]
        self._phrases = {pair: spaced(pair) for pair in pairwise(terms)}
        self._whole = sum(self.weights.values()) or 1
        self._scale = sqrt(self._whole * self.weight(0))

    def weight(self, holders: int) -> float:
        return log(1 + (self._size - holders + 0.5) / (holders + 0.5))

    def fit(self, spaced_terms: str, length: int) -> Fit:
        damping = K1 * (1 - B + B * length / self._usual_length)
        counts = {term: count for term, text in self._known if (count := spaced_terms.count(text))}
        score = sum(self.weights[term] * count * (K1 + 1) / (count + damping) for term, count in counts.items())
        for (first, second), phrase in self._phrases.items():
            if first in counts and second in counts and phrase in spaced_terms:
                score += PHRASE_BONUS * min(self.weights[first], self.weights[second])
        return Fit(score / self._scale, score / self._whole)
