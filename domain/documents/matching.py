"""What two sequences have in common, in a time that stays bounded however long or repetitive they are."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import accumulate
from typing import NamedTuple

MOST_PAIRS = 40_000  # Up to here difflib is quick. Longer stretches are first cut at the items that occur once.
DEEPEST_CUT = 8

# Scripts that put no spaces between words are compared by character.
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[^\W{_UNSPACED}]+|.", re.DOTALL)


class Match(NamedTuple):
    old: int
    new: int
    size: int


def matches(old: Sequence[str], new: Sequence[str]) -> list[Match]:
    """In order, and none touches the next."""
    return joined(_matches(old, new, 0))


def gaps(found: list[Match], old_size: int, new_size: int) -> list[tuple[range, range]]:
    """What lies between the matches, on each side."""
    between, old_at, new_at = [], 0, 0
    for old, new, size in (*found, Match(old_size, new_size, 0)):
        if old > old_at or new > new_at:
            between.append((range(old_at, old), range(new_at, new)))
        old_at, new_at = old + size, new + size
    return between


def text_matches(old: Sequence[str], new: Sequence[str]) -> list[Match]:
    """Compares the pieces of two texts, and answers in characters."""
    old_at, new_at = (list(accumulate(map(len, pieces), initial=0)) for pieces in (old, new))
    return [Match(old_at[a], new_at[b], old_at[a + size] - old_at[a]) for a, b, size in matches(old, new)]


def word_matches(old: str, new: str) -> list[Match]:
    """A lone space between two changed words is no likeness, so it counts as changed too."""
    return [
        match
        for match in text_matches(_WORD.findall(old), _WORD.findall(new))
        if old[match.old : match.old + match.size].strip(" ")
        or match.old == match.new == 0
        or (match.old + match.size, match.new + match.size) == (len(old), len(new))
    ]


def joined(found: list[Match]) -> list[Match]:
    result: list[Match] = []
    for match in found:
        if result and match.old - result[-1].old == match.new - result[-1].new == result[-1].size:
            result[-1] = result[-1]._replace(size=result[-1].size + match.size)
        elif match.size:
            result.append(match)
    return result


def shifted(found: list[Match], old_by: int, new_by: int) -> list[Match]:
    return [Match(old + old_by, new + new_by, size) for old, new, size in found]


def shared_ends(old: Sequence[object], new: Sequence[object]) -> tuple[int, int]:
    """The lengths of the common start and the common end, which do not overlap."""
    most = min(len(old), len(new))
    head = next((index for index in range(most) if old[index] != new[index]), most)
    return head, next((index for index in range(most - head) if old[-1 - index] != new[-1 - index]), most - head)


def _matches(old: Sequence[str], new: Sequence[str], depth: int) -> list[Match]:
    head, tail = shared_ends(old, new)
    if not any(map(str.isalnum, "".join(old[len(old) - tail :]))) and head + tail < min(len(old), len(new)):
        tail = 0  # A shared full stop may well end two different sentences.
    last = Match(len(old) - tail, len(new) - tail, tail)
    old, new = old[head : last.old], new[head : last.new]
    inner: list[Match] = []
    if 0 < len(old) * len(new) <= MOST_PAIRS:
        inner = [Match(*block) for block in SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()]
    elif old and new and depth < DEEPEST_CUT:
        inner = _landmarks(old, new)
        for old_gap, new_gap in gaps(inner, len(old), len(new)) if inner else ():
            deeper = _matches(old[old_gap.start : old_gap.stop], new[new_gap.start : new_gap.stop], depth + 1)
            inner += shifted(deeper, old_gap.start, new_gap.start)
    return [Match(0, 0, head), *shifted(sorted(inner), head, head), last]


def _landmarks(old: Sequence[str], new: Sequence[str]) -> list[Match]:
    """The longest rising chain of rare items, or failing those of rare phrases (patience diff)."""
    for width in 1, 4, 16:
        old_keys, new_keys = (list(zip(*(side[at:] for at in range(width)), strict=False)) for side in (old, new))
        old_counts, new_counts = Counter(old_keys), Counter(new_keys)
        places = {key: index for index, key in enumerate(new_keys) if new_counts[key] == old_counts[key] == 1}
        if places:
            return _rising([Match(index, places[key], 1) for index, key in enumerate(old_keys) if key in places])
    return []


def _rising(pairs: list[Match]) -> list[Match]:
    tops: list[Match] = []
    earlier: dict[Match, Match | None] = {}
    for pair in pairs:
        pile = bisect_left(tops, pair.new, key=lambda top: top.new)
        earlier[pair] = tops[pile - 1] if pile else None
        tops[pile : pile + 1] = [pair]
    chain = [tops[-1]]
    while link := earlier[chain[-1]]:
        chain.append(link)
    return chain[::-1]
