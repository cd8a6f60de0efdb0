"""Text as a row of words, folded so that case, accents and spacing do not count."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

FUNCTION_WORDS = frozenset(
    {"a", "an", "and", "de", "der", "des", "du", "et", "for", "fur", "in", "la", "of", "on", "the", "to", "und"}
)

_WORD = re.compile(r"\d+|[^\W\d_]+")
_NOT_PROSE = re.compile(r"</?[a-z]{1,6}>|(?:https?://|www\.|\bdoi:\s*|\b10\.\d{4,9}/)\S+|\bdoi\b", re.IGNORECASE)
_BREAK = re.compile(r"[.,;:?!()\[\]\"“”„«»。]|\s['‘]|['’]\s|\s[-–]\s|—")
_GREEK = {code: unicodedata.name(chr(code)).split()[-1].lower() for code in range(ord("α"), ord("ω") + 1)}
_UNACCENTED = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "λ": "lambda"})


class Word(NamedTuple):
    text: str
    gap: str  # What stands between this word and the one before.
    is_capitals: bool

    @property
    def opens_phrase(self) -> bool:
        return bool(_BREAK.search(self.gap))

    @property
    def is_number(self) -> bool:
        return self.text.isdecimal()

    @property
    def is_year(self) -> bool:
        return self.is_number and len(self.text) == 4 and "1600" <= self.text <= "2099"

    @property
    def is_initials(self) -> bool:
        return not self.is_number and (len(self.text) == 1 or (self.is_capitals and len(self.text) <= 3))


def words_of(text: str) -> list[Word]:
    """The words and numbers of a text, without its links and markup."""
    letters = unicodedata.normalize("NFKD", _NOT_PROSE.sub(" ", text))
    prose = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    words, end = [], 0
    for found in _WORD.finditer(prose):
        folded = found[0].casefold().translate(_UNACCENTED).translate(_GREEK)
        words.append(Word(folded, prose[end : found.start()], found[0].isupper()))
        end = found.end()
    return words


def terms_of(text: str) -> list[str]:
    return [word.text for word in words_of(text)]


def occurrences(phrase: str, words: Sequence[Word]) -> Iterator[range]:
    """Where the phrase stands, however its letters are divided into words: "thin-film" is "thinfilm"."""
    wanted = "".join(term for term in terms_of(phrase) if term != "and")  # It may be written "&".
    for start in range(len(words) if wanted else 0):
        matched = 0
        for position in range(start, len(words)):
            if words[position].text == "and" and matched:
                continue
            if not wanted.startswith(words[position].text, matched):
                break
            matched += len(words[position].text)
            if matched == len(wanted):
                yield range(start, position + 1)
                break


def phrases(words: Sequence[Word]) -> list[list[Word]]:
    """The words, divided at punctuation."""
    divided: list[list[Word]] = []
    for word in words:
        if word.opens_phrase or not divided:
            divided.append([])
        divided[-1].append(word)
    return divided
