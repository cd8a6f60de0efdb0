"""What changed between two texts, by lines and then by words."""

import re
from bisect import bisect_right
from collections.abc import Collection
from itertools import accumulate, groupby
from typing import Literal

from msgspec import Struct

from attestary.domain.documents.matching import Match, gaps, matches, word_matches
from attestary.domain.documents.yjs.updates import utf16_length

_NEWLINE = re.compile(r"\r\n|\r|\n")


class WordRange(Struct):
    """Changed words: UTF-16 offsets into `content[line]`."""

    line: int
    start: int
    end: int


class Hunk(Struct, rename="camel"):
    type: Literal["add", "remove", "context"]
    line_start: int  # From 1: in the old text for `remove`, else in the new.
    content: list[str]
    words: list[WordRange] = []


def lines_of(text: str) -> list[str]:
    return _NEWLINE.split(text) if text else []


def hunks_between(old_text: str, new_text: str, reformatted: Collection[int] = ()) -> list[Hunk]:
    """`reformatted` are lines of the new text, from 0, that count as changed even if their words are not."""
    old, new = lines_of(old_text), lines_of(new_text)
    hunks, old_at, new_at = [], 0, 0
    for match in *_without(matches(old, new), reformatted), Match(len(old), len(new), 0):
        removed, added = old[old_at : match.old], new[new_at : match.new]
        before, after = "\n".join(removed), "\n".join(added)
        changed = gaps(word_matches(before, after), len(before), len(after))
        hunks += [
            Hunk("remove", old_at + 1, removed, _word_ranges(removed, [gap for gap, _ in changed])),
            Hunk("add", new_at + 1, added, _word_ranges(added, [gap for _, gap in changed])),
            Hunk("context", match.new + 1, new[match.new : match.new + match.size]),
        ]
        old_at, new_at = match.old + match.size, match.new + match.size
    return [hunk for hunk in hunks if hunk.content]


def _without(found: list[Match], lines: Collection[int]) -> list[Match]:
    kept = []
    for match in found:
        for is_changed, run in groupby(range(match.new, match.new + match.size), key=lines.__contains__):
            if not is_changed:
                first, *rest = run
                kept.append(Match(first + match.old - match.new, first, 1 + len(rest)))
    return kept


def _word_ranges(lines: list[str], changed: list[range]) -> list[WordRange]:
    starts = list(accumulate((len(line) + 1 for line in lines), initial=0))
    ranges = []
    for gap in filter(None, changed):
        for number in range(bisect_right(starts, gap.start) - 1, bisect_right(starts, gap.stop - 1)):
            line, at = lines[number], starts[number]
            start, end = (utf16_length(line[: max(0, edge - at)]) for edge in (gap.start, gap.stop))
            if end > start:
                ranges.append(WordRange(number, start, end))
    return ranges
