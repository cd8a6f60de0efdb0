"""Which paragraphs, rows, notes and tables of one text go on in another."""

import re
from bisect import bisect_right
from collections import Counter
from itertools import accumulate
from typing import TypeVar

from attestary.domain.documents.matching import Match, gaps, matches, word_matches
from attestary.domain.negotiation.text import Block, Line, Row, Table, words_of

LEAST_LIKENESS = 0.4
MOST_PAIRS_WEIGHED = 40_000

_WORDS = re.compile(r"\w+")

P = TypeVar("P", Row, Table)


def grouped(old: list[Block], new: list[Block]) -> list[tuple[range, range]]:
    """Paragraphs that were edited, split or joined into others. Those left between them are paired in their order."""
    texts = [[block.text if isinstance(block, Line) else "" for block in side] for side in (old, new)]
    groups: list[tuple[range, range]] = []
    for old_at, new_at in _linked(*texts):
        if groups and (old_at in groups[-1][0] or new_at in groups[-1][1]):
            was, now = range(groups[-1][0].start, old_at + 1), range(groups[-1][1].start, new_at + 1)
            if all(isinstance(one, Line) for one in (*old[was.start : was.stop], *new[now.start : now.stop])):
                groups[-1] = was, now
        else:
            groups.append((range(old_at, old_at + 1), range(new_at, new_at + 1)))
    filled, old_at, new_at = list[tuple[range, range]](), 0, 0
    for was, now in (*groups, (range(len(old), 0), range(len(new), 0))):
        left = (place for place in range(old_at, was.start) if isinstance(old[place], Line))
        right = (place for place in range(new_at, now.start) if isinstance(new[place], Line))
        filled += ((range(one, one + 1), range(other, other + 1)) for one, other in zip(left, right, strict=False))
        filled += [(was, now)] if was else []
        old_at, new_at = was.stop, now.stop
    return filled


def paired(old: list[P], new: list[P]) -> list[tuple[P, P]]:
    """Rows, notes or tables that continue each other: the same ones, then the most alike, then by their order."""
    before, after = ([words_of([part]) for part in side] for side in (old, new))
    same = [Match(0, 0, len(old))] if before == after else matches(before, after)
    places = [(match.old + step, match.new + step) for match in same for step in range(match.size)]
    for removed, added in gaps(same, len(old), len(new)):
        if len(removed) * len(added) > MOST_PAIRS_WEIGHED:
            places += zip(removed, added, strict=False)
        else:
            places += _most_alike(before, after, removed, added)
    return [(old[one], new[other]) for one, other in sorted(places)]


def _linked(old: list[str], new: list[str]) -> list[tuple[int, int]]:
    """Each pair of paragraphs that shares a good part of the shorter one."""
    before, after = "\n".join(old), "\n".join(new)
    old_starts, new_starts = ([*accumulate((len(text) + 1 for text in side), initial=0)] for side in (old, new))
    shared = Counter[tuple[int, int]]()
    for old_at, new_at, size in word_matches(before, after) if old and new else ():
        for part in after[new_at : new_at + size].split("\n"):
            shared[bisect_right(old_starts, old_at) - 1, bisect_right(new_starts, new_at) - 1] += len(part.strip())
            old_at, new_at = old_at + len(part) + 1, new_at + len(part) + 1
    links = []
    for (one, other), size in sorted(shared.items()):
        shorter, longer = sorted((len(old[one].strip()), len(new[other].strip())))
        # A short paragraph is found whole in a long one far more easily than by half.
        if size and size >= (LEAST_LIKENESS if 3 * shorter > longer else 2 * LEAST_LIKENESS) * shorter:
            links.append((one, other))
    return links


def _most_alike(old: list[str], new: list[str], removed: range, added: range) -> list[tuple[int, int]]:
    old_words = {place: Counter(_WORDS.findall(old[place])) for place in removed}
    new_words = {place: Counter(_WORDS.findall(new[place])) for place in added}
    scores = [
        (
            2 * (one & other).total() / max(1, one.total() + other.total()),
            -abs(at - removed.start - to + added.start),
            at,
            to,
        )
        for at, one in old_words.items()
        for to, other in new_words.items()
    ]
    chosen: list[tuple[int, int]] = []
    for _, _, at, to in sorted(scores, reverse=True):
        if all((at - one) * (to - other) > 0 for one, other in chosen):
            chosen.append((at, to))
    return chosen
