"""What stands between the two halves of a sentence, and is no part of it: notes, a footer and a header."""

from collections import defaultdict
from itertools import pairwise

from attestary.domain.quotations.words import Word

FOOT_LINES, HEAD_LINES = 10, 6
RUNNING_LINE = 6  # The most words of a header or footer that is known by its being on another page too.

_STARTS_IN_LOWER_CASE = ("http", "https", "www", "file", "page", "doi")


def skips_in(words: list[Word], page_before: list[Word]) -> dict[int, list[int]]:
    """From each place where the text may break off, to those where it may go on. Only whole lines are skipped."""
    lines, skips = _lines_of(words), defaultdict[int, list[int]](list)
    starts = [start for start, _ in lines]
    for number, at in enumerate(starts):
        if number and words[at].page != words[at - 1].page:
            feet = [start for start in starts[max(0, number - FOOT_LINES) : number] if _may_open_one(words[start])]
            heads = starts[number : number + HEAD_LINES + 1] if _may_open_one(words[at]) else [at]
            for foot in *feet, at:
                skips[foot] += heads
    # On a page with columns, OCR may put a piece of the header between them.
    pages_with = defaultdict(set)
    for _, line in (*_lines_of(page_before), *lines):
        pages_with[_keys(line)].add(line[0].page)
    for start, line in lines:
        if 1 < len(line) <= RUNNING_LINE and len(pages_with[_keys(line)]) > 1 and _may_open_one(line[0]):
            skips[start].append(start + len(line))
    return {start: [end for end in ends if end < len(words)] for start, ends in skips.items()}


def _lines_of(words: list[Word]) -> list[tuple[int, list[Word]]]:
    starts = [at for at, word in enumerate(words) if word.opens_line]
    return [(start, words[start:end]) for start, end in pairwise([*starts, len(words)])]


def _keys(line: list[Word]) -> tuple[str, ...]:
    return tuple("#" if word.is_number else word.key for word in line)


def _may_open_one(first: Word) -> bool:
    """A line that begins in lower case carries on a sentence."""
    return not first.written[0].islower() or first.key in _STARTS_IN_LOWER_CASE or first.is_doubtful
