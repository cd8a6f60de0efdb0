"""Lets the best hits vouch for each other: texts that answer one question resemble each other."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, count

import numpy as np
from numpy.typing import NDArray

NEIGHBOURS = 5
NEIGHBOURS_WEIGHT = 0.7
LEADERS = 5
LEADERS_WEIGHT = 0.4
DOUBT = 0.1  # Neighbours that are hardly alike add little.


def support(
    scores: Sequence[float], texts: Sequence[str], vectors: Sequence[NDArray[np.float32]] | None
) -> list[float]:
    """What to add to each score. They are best first, and at most 1. A text is its terms, with spaces between."""
    own, likeness = np.array(scores), _likeness_of_words(texts)
    if vectors is not None:
        likeness += np.maximum(np.inner(vectors, vectors), 0) ** 3
    np.fill_diagonal(likeness, 0)

    nearest = likeness * (likeness >= np.sort(likeness)[:, -min(NEIGHBOURS, len(own)), None])
    from_neighbours = nearest @ own / (nearest.sum(axis=1) + DOUBT)

    np.fill_diagonal(likeness, likeness.max(axis=1))  # A leader's own vote counts as that of its nearest.
    votes = own[:LEADERS] ** 2
    from_leaders = likeness[:, :LEADERS] @ votes / votes.sum()
    return list((NEIGHBOURS_WEIGHT * from_neighbours + LEADERS_WEIGHT * from_leaders).tolist())


def _likeness_of_words(texts: Sequence[str]) -> NDArray[np.float32]:
    """Cosines. A term weighs by how few of these texts have it, so those that found them all count for little."""
    split = [text.split() for text in texts]
    columns: defaultdict[str, int] = defaultdict(count().__next__)
    cells = np.fromiter(map(columns.__getitem__, chain(*split)), np.int64)
    cells += np.repeat(np.arange(len(texts)) * len(columns), [*map(len, split)])
    cells, uses = np.unique(cells, return_counts=True)
    row, column = np.divmod(cells, len(columns))
    holders = np.bincount(column)
    weights = np.log1p(uses) * np.log((len(texts) + 1) / holders[column])
    rows = np.zeros((len(texts), len(columns)), np.float32)
    rows[row, column] = weights / np.sqrt(np.bincount(row, weights**2))[row]
    rows = np.ascontiguousarray(rows[:, holders > 1])
    likeness: NDArray[np.float32] = np.einsum("ik,jk->ij", rows, rows)  # BLAS would start threads.
    return likeness
