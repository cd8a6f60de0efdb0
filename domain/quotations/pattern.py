"""What a quotation claims of its source: these words, with these gaps."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attestary.domain.quotations.words import Word, words_in

LONGEST_OMISSION = 1500  # In words, as are the next.
LONGEST_REPLACED = 8
SHORT_OMISSION = 4

_GAP = re.compile(r"(?P<ellipsis>\[?(?:…|\.(?:\s?\.){2,}|\*(?:\s?\*){2,})\]?)|(?<!\w)\[(?P<bracket>[^][]*)\](?!\w)")
_REMARK = re.compile(r"(?i)\(sic[.!]?\)|[\[(](?:[\w ]+ )?(?:emphasis|citations?|footnotes?) (?:added|omitted)[\])]")
_OTHER_ENDING = re.compile(r"(\w+)\[(?:|s|es|d|ed|ing|y|ies|ied|ly|e|n|['’]s)\](?!\w)")
_INSIDE_A_WORD = re.compile(r"(?<=\w)\[([^][\s]*)\]|\[([^][\s]*)\](?=\w)")
_ANY_ENDING = "\ue000"


class Gap(NamedTuple):
    """An ellipsis, or brackets with the words in them."""

    is_ellipsis: bool
    own: list[Word]

    @property
    def longest(self) -> int:
        return LONGEST_OMISSION if self.is_ellipsis else LONGEST_REPLACED + len(self.own)

    def may_stand_for(self, words: Sequence[Word]) -> bool:
        """Neither may hide or add a negation, and brackets may not change a number."""
        if self.is_ellipsis:
            return len(words) > SHORT_OMISSION or not any(word.is_negation for word in words)
        own, theirs = ({word.key for word in each if word.is_number} for each in (self.own, words))
        is_negated = any(word.is_negation for word in self.own) != any(word.is_negation for word in words)
        return not is_negated and (not own or not theirs or own <= theirs)


class Stem(NamedTuple):
    """A word whose ending was changed in brackets, as in "award[ed]"."""

    word: Word

    def fits(self, seen: Word) -> bool:
        is_close = seen.key.startswith(self.word.key) and len(seen.key) <= len(self.word.key) + 4
        return is_close and seen.is_negation == self.word.is_negation


Part = Word | Stem | Gap


def pattern_of(quotation: str) -> list[Part]:
    """A gap at either end claims nothing, unless it adds a negation."""
    text = _OTHER_ENDING.sub(rf"\1{_ANY_ENDING}", _REMARK.sub(" ", quotation))
    text = _INSIDE_A_WORD.sub(lambda found: found[1] or found[2] or "", text)
    parts, at = list[Part](), 0
    for gap in _GAP.finditer(text):
        parts += *_words(text[at : gap.start()]), Gap(bool(gap["ellipsis"]), words_in(gap["bracket"] or ""))
        at = gap.end()
    parts += _words(text[at:])
    for end in 0, -1:
        while parts and isinstance(edge := parts[end], Gap) and edge.may_stand_for([]):
            parts.pop(end)
    return parts


def words_of_pattern(parts: Sequence[Part]) -> list[Word]:
    return [part.word if isinstance(part, Stem) else part for part in parts if not isinstance(part, Gap)]


def _words(text: str) -> Iterator[Word | Stem]:
    for word in words_in(text):
        if word.key not in "[]!|":
            yield Stem(word) if text.startswith(_ANY_ENDING, word.start + len(word.written)) else word
