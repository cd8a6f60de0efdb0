"""Finds a work's title in the raw text of an entry."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from attestary.domain.linking.resolution.words import FUNCTION_WORDS, Word, occurrences, phrases, terms_of

_SUBTITLE = re.compile(r":\s|\s[-–]\s|—")
_REPLY_WORDS = frozenset(
    {"addendum", "comment", "correction", "corrigendum", "erratum", "re", "reply", "response", "retraction"}
)
_NUMERAL = re.compile(r"\d+|[ivx]+")
_MAIN_TITLE_ONLY = 0.95
_MERELY_SIMILAR = 0.9
_SAME_SPELLING = 0.9  # "tumour" and "tumor" pass; "hypertension" and "hypotension" do not.


class TitleMatch(NamedTuple):
    likeness: float
    span: range  # The entry's words that give the title.

    @property
    def is_whole(self) -> bool:
        return self.likeness == 1

    @property
    def is_same(self) -> bool:
        """The whole title, or all of it but the subtitle."""
        return self.likeness >= _MAIN_TITLE_ONLY


NO_TITLE = TitleMatch(0.0, range(0))


def match_title(title: str, words: Sequence[Word]) -> TitleMatch:
    for span in occurrences(title, words):
        if _stands_alone(span, words) and not _has_other_subtitle(span, words, title):
            return TitleMatch(1.0, span)
    for span in occurrences(_SUBTITLE.split(title)[0], words):
        if _stands_alone(span, words) and not _has_other_subtitle(span, words, title):
            return TitleMatch(_MAIN_TITLE_ONLY, range(span.start, span.stop + len(_subtitle(span, words))))
    return _closest(title, words)


def _stands_alone(span: range, words: Sequence[Word]) -> bool:
    """False for "Chemical ecology" within "Chemical ecology of ants" or "Reply to: Chemical ecology"."""
    before, after = words[: span.start], words[span.stop :]
    closes = not after or after[0].opens_phrase
    return _can_open(span.start, words) and closes and not any(word.text in _REPLY_WORDS for word in before[-3:])


def _can_open(start: int, words: Sequence[Word]) -> bool:
    """Some styles put nothing but a space between the authors or the year and the title."""
    return start == 0 or words[start].opens_phrase or words[start - 1].is_year or words[start - 1].is_initials


def _has_other_subtitle(span: range, words: Sequence[Word], title: str) -> bool:
    return not {word.text for word in _subtitle(span, words)} <= {*terms_of(title), *FUNCTION_WORDS}


def _subtitle(span: range, words: Sequence[Word]) -> list[Word]:
    """The subtitle or part number with which the entry's title goes on."""
    after = words[span.stop :]
    goes_on = after and (_SUBTITLE.search(after[0].gap) or after[0].text in ("part", "i", "ii", "iii", "iv"))
    return phrases(after)[0] if goes_on else []


def _closest(title: str, words: Sequence[Word]) -> TitleMatch:
    wanted, given = terms_of(title), [word.text for word in words]
    blocks = [block for block in SequenceMatcher(None, wanted, given, False).get_matching_blocks() if block.size]
    if not blocks:
        return NO_TITLE
    anchor = max(blocks, key=lambda block: block.size)
    near = [block for block in blocks if abs((block.b - block.a) - (anchor.b - anchor.a)) <= 3]
    start, stop = near[0].b, near[-1].b + near[-1].size
    while not _can_open(start, words):
        start -= 1
    while stop < len(words) and not (words[stop].opens_phrase or words[stop].is_number):
        stop += 1
    span, found = range(start, stop), given[start:stop]
    if _differ_in_spelling_only(wanted, found) and _stands_alone(span, words):
        return TitleMatch(_MERELY_SIMILAR if _has_other_subtitle(span, words, title) else _MAIN_TITLE_ONLY, span)
    return TitleMatch(min(SequenceMatcher(None, wanted, found, False).ratio(), _MERELY_SIMILAR), span)


def _differ_in_spelling_only(wanted: list[str], found: list[str]) -> bool:
    ours, theirs = ([term for term in terms if term not in FUNCTION_WORDS] for terms in (wanted, found))
    return len(ours) == len(theirs) > 0 and all(map(_is_same_word, ours, theirs))


def _is_same_word(one: str, other: str) -> bool:
    if one == other or _NUMERAL.fullmatch(one):
        return one == other
    # A prefix can turn the meaning round: "symmetric" and "asymmetric".
    return one[:2] == other[:2] and SequenceMatcher(None, one, other).ratio() >= _SAME_SPELLING
