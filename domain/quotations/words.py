"""The words, numbers and signs by which a quotation is compared. Case, accents and punctuation do not count."""

import re
import unicodedata
from bisect import bisect_right
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from attestary.domain.files.page_text import PageText
from attestary.domain.words import UNSPACED

NUMBERED_LINES = 8  # So many lines that count up are the margin of a pleading or a transcript.

_RAISED = "²³¹⁰⁴-⁹"
_LETTER = rf"(?:[^\W\d_{_RAISED}{UNSPACED}]|[\u0300-\u036f\u0900-\u0963\u0970-\u0dff])"
_NOTED_YEAR = r"(?:19|20)\d\d(?=\.\d\d?\s+[A-Z])"  # In "in 2019.2 She", the 2 marks a note.
_WORD = re.compile(
    rf"""{_NOTED_YEAR} | (?:(?<![^\s(=<>])[-−](?=\d))?(?:(?<![^\s(=<>])\.)?\d+(?:[.,]\d+)*
    | {_LETTER}+(?:['’‘ʼ\u00ad\u200b-\u200d]{_LETTER}+)*
    | [{_RAISED}]+ | [{UNSPACED}%<>≤≥±+&|] | (?<![a-z])[$€£¥] | (?<!\S)[][!](?!\S)""",
    re.VERBOSE,
)
_UNSEEN = re.compile(r"['’‘ʼ\u00ad\u200b-\u200d\u0300-\u036f]|(?<=\d),(?=\d{3}(?!\d))")
_NOTE_MARK = re.compile(
    rf"""(?:(?<=[a-z]{{2}})|(?<=[a-z)][.,;:”"’)])|(?<=[a-z][.,][”"’]))\d{{1,3}}(?:[,–-]\d{{1,3}})*(?!\w)
    | \[\d{{1,3}}(?:[,–-]\s?\d{{1,3}})*\] | (?<=\b(?:19|20)\d\d\.)\d\d?(?=\s+[A-Z]) | [{_RAISED}]+ | [][!|]""",
    re.VERBOSE,
)
_LINE_NUMBER = re.compile(r"^ *(\d{1,3})(?![\d.,%]\d)\b", re.MULTILINE)
_NEGATIONS = frozenset(
    "no not never none nor neither nothing nobody nowhere without cannot non hardly scarcely barely".split()  # noqa: SIM905
)


class Word(NamedTuple):
    key: str  # What is compared.
    written: str
    start: int = 0
    page: int = 0
    opens_line: bool = False
    is_broken: bool = False  # A hyphen follows it.
    is_optional: bool = False  # A note's mark or a line's number, which nobody quotes.
    is_doubtful: bool = False

    @property
    def is_negation(self) -> bool:
        return self.key in _NEGATIONS or self.written.lower().endswith(("n't", "n’t"))

    @property
    def is_number(self) -> bool:
        return self.key[-1:].isdigit()


def words_in(text: str) -> list[Word]:
    return words_on(PageText(text), 0)


def words_on(page: PageText, number: int) -> list[Word]:
    text, words, last_end = page.text, list[Word](), 0
    optional = sorted([*(mark.span() for mark in _NOTE_MARK.finditer(text)), *_line_numbers(text)])
    for found in _WORD.finditer(text):
        start, end = found.span()
        if key := _key(found[0]):
            words.append(
                Word(
                    key=key,
                    written=found[0],
                    start=start,
                    page=number,
                    opens_line=not words or "\n" in text[last_end:start],
                    is_broken=text.startswith(("-", "\u00ad", "\u2010", "\u2011"), end),
                    is_optional=_lies_in(optional, start),
                    is_doubtful=_lies_in(page.doubts, start),
                )
            )
            last_end = end
    return words


@lru_cache(maxsize=30_000)
def _key(word: str) -> str:
    return _UNSEEN.sub("", unicodedata.normalize("NFKD", word)).casefold().replace("−", "-")


def _line_numbers(text: str) -> list[tuple[int, int]]:
    found = list(_LINE_NUMBER.finditer(text))
    counting = sum(int(after[1]) == int(before[1]) + 1 for before, after in pairwise(found))
    return [number.span(1) for number in found] if counting >= NUMBERED_LINES else []


def _lies_in(spans: list[tuple[int, int]] | tuple[tuple[int, int], ...], at: int) -> bool:
    before = bisect_right(spans, at, key=lambda span: span[0])
    return before > 0 and at < spans[before - 1][1]
