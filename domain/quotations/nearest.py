"""The passage that comes nearest to a quotation which is not in its source, and how the two differ."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher
from itertools import groupby
from typing import NamedTuple

from attestary.domain.quotations.matching import Source
from attestary.domain.quotations.pattern import Gap, Part, words_of_pattern
from attestary.domain.quotations.slips import reads_as
from attestary.domain.quotations.words import Word

LEEWAY = 8  # Words, on either side of where the quotation would lie.


class Difference(NamedTuple):
    quoted: str  # Either may be empty.
    source: str


class Nearest(NamedTuple):
    page: int
    passage: str
    share: float  # Of the quotation's words, those that the passage has in the same order.
    differences: list[Difference]


def nearest_passage(source: Source, pattern: Sequence[Part], among: Collection[int]) -> Nearest | None:
    """Of a quotation with ellipses, it is the first part that the source lacks, if any does."""
    parts = groupby(pattern, lambda part: isinstance(part, Gap) and part.is_ellipsis)
    pieces = [list(piece) for is_ellipsis, piece in parts if not is_ellipsis]
    lacking = (piece for piece in pieces if len(pieces) > 1 and not source.page_with(piece, source.numbers))
    piece = next(lacking, pattern)
    found = (_on_page(source, piece, number) for number in source.likeliest(piece, among))
    return max(filter(None, found), key=lambda one: one.share, default=None)


def _on_page(source: Source, pattern: Sequence[Part], number: int) -> Nearest | None:
    quoted = words_of_pattern(pattern)
    gaps = {len(words_of_pattern(pattern[:at])) for at, part in enumerate(pattern) if _is_bracket(part)}
    words = source.words(number) + (source.words(number + 1)[: len(quoted)] if number + 1 in source.numbers else [])
    places = defaultdict(list)
    for at, word in enumerate(source.words(number)):
        places[word.key].append(at)
    votes = Counter(at - offset for offset, word in enumerate(quoted) for at in places[word.key])
    if not votes:
        return None
    [(start, _)] = votes.most_common(1)
    window = words[max(0, start - LEEWAY) : start + len(quoted) + LEEWAY]
    blocks = _compared(quoted, window).get_matching_blocks()[:-1]
    first, last = blocks[0], blocks[-1]
    seen = window[max(0, first.b - first.a) : last.b + len(quoted) - last.a]
    origin = source.pages[number - 1].origin
    differences = [
        Difference(_spaced(quoted[i1:i2]), _spaced(seen[j1:j2]))
        for kind, i1, i2, j1, j2 in _compared(quoted, seen).get_opcodes()
        if kind != "equal"
        and not (kind == "insert" and i1 in gaps)
        and not reads_as(quoted[i1:i2], seen[j1:j2], origin)
    ]
    share = sum(block.size for block in blocks) / len(quoted)
    return Nearest(seen[0].page, _as_printed(source, seen), share, differences)


def _is_bracket(part: Part) -> bool:
    """The words that it stands for are no difference."""
    return isinstance(part, Gap) and not part.is_ellipsis


def _compared(quoted: list[Word], seen: list[Word]) -> SequenceMatcher[str]:
    return SequenceMatcher(None, [word.key for word in quoted], [word.key for word in seen], autojunk=False)


def _spaced(words: list[Word]) -> str:
    return " ".join(word.written for word in words)


def _as_printed(source: Source, words: list[Word]) -> str:
    texts = []
    for number, on_page in groupby(words, lambda word: word.page):
        first, *rest = on_page
        last = rest[-1] if rest else first
        texts += source.pages[number - 1].text[first.start : last.start + len(last.written)].split()
    return " ".join(texts)
