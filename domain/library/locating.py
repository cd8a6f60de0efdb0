"""Which passage of one full text a question is about.

The words that found the work are all over it, and say little here. What counts is those that are rare within it, how
close together they stand, and whether the rest of the page has the others.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from math import log, sqrt

WINDOW = 25  # Terms: about two sentences.
SATURATION = 0.5  # BM25's k1. Saying a word again adds little.


def passage_scores(passages: Sequence[tuple[int, Sequence[str]]], weights: Mapping[str, float]) -> list[float]:
    """Of each passage, given as its page and its terms. The best has 1. `weights` are the query's, in the library."""
    places = [[(at, term) for at, term in enumerate(terms) if term in weights] for _, terms in passages]
    counts = [Counter(term for _, term in own) for own in places]
    holders = Counter(term for own in counts for term in own)
    rarity = {
        term: sqrt(weights[term]) * log(1 + (len(passages) - count + 0.5) / (count + 0.5))
        for term, count in holders.items()
    }
    on_page: defaultdict[int, set[str]] = defaultdict(set)
    for (page, _), own in zip(passages, counts, strict=True):
        on_page[page].update(own)

    def closest(own: list[tuple[int, str]]) -> float:
        windows = ({term for at, term in own[first:] if at < start + WINDOW} for first, (start, _) in enumerate(own))
        return max((sum(rarity[term] for term in sorted(window)) for window in windows), default=0)

    scores = [
        sum(rarity[term] * count * (SATURATION + 1) / (count + SATURATION) for term, count in own_counts.items())
        + closest(own_places)
        + sum(rarity[term] for term in sorted(on_page[page]))
        for (page, _), own_counts, own_places in zip(passages, counts, places, strict=True)
    ]
    best = max(scores) or 1
    return [score / best for score in scores]
