"""Whether the library answers a question at all. The bar is the same however long the question is."""

from collections.abc import Mapping
from math import log, log1p
from statistics import fmean
from typing import NamedTuple

from attestary.domain.library.passages import sentences_of
from attestary.domain.library.terms import ASKING_TERMS, terms_of

# A logistic regression gave these weights. docs/benchmarks.md says on what.
STRENGTH_WEIGHT, PHRASES_WEIGHT, SUBJECT_WEIGHT, ENOUGH = 1.35, 2.5, 2.9, 4.55
LIKENESS_WEIGHT, USUAL_LIKENESS = 16, 0.39

RAREST_SHARE = 4.5e-6  # A word that everyday English lacks counts as this common in it.
STRAY_WORDS = 0.15  # The share of a question on the library's subject that is everyday words all the same.
MOST_KEYNESS = 3
SHORTEST_SENTENCE = 3


class Evidence(NamedTuple):
    strength: float  # Of the best fit.
    phrases: int  # How many pairs of the question's neighbouring terms the best hits have in a row.
    shares: Mapping[str, float]  # Of the library's text, for each of the question's terms that it has.
    likeness: float | None  # The highest cosine of embeddings, if there is a model.


def is_answered(question: str, evidence: Evidence, everyday_shares: Mapping[str, float]) -> bool:
    odds = (
        STRENGTH_WEIGHT * evidence.strength
        + PHRASES_WEIGHT * log1p(evidence.phrases)
        + SUBJECT_WEIGHT * _nearness_of_subject(question, evidence.shares, everyday_shares)
    )
    if evidence.likeness is not None:
        odds += LIKENESS_WEIGHT * (evidence.likeness - USUAL_LIKENESS)
    return odds >= ENOUGH


def _nearness_of_subject(question: str, shares: Mapping[str, float], everyday_shares: Mapping[str, float]) -> float:
    """How much likelier its words are in the library than in everyday English: the whole's, or its best sentence's."""

    def keyness(term: str) -> float:
        ratio = shares.get(term, 0) / max(everyday_shares.get(term, 0), RAREST_SHARE)
        return min(log(STRAY_WORDS + (1 - STRAY_WORDS) * ratio), MOST_KEYNESS)

    whole, *sentences = (set(terms_of(text)) - ASKING_TERMS for text in (question, *sentences_of(question)))
    parts = [whole or {""}, *(terms for terms in sentences if len(terms) >= SHORTEST_SENTENCE)]
    return max(fmean(map(keyness, terms)) for terms in parts)
