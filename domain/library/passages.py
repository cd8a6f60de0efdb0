"""Cuts a full text into passages, and finds the sentences of a text that bear most on a question."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import fsum
from textwrap import wrap
from typing import NamedTuple

from attestary.domain.library.terms import stem
from attestary.domain.words import words_of

LONGEST_QUOTATION = 700
PASSAGE_LENGTH = 900  # About as long as an abstract, so that the two compete fairly.
LINES_OF_A_MARGIN = 3

_SENTENCE_END = re.compile(r"[.!?。！？\n](?:(?<![.!?])|(?<!\bvs\.)(?<!\bal\.)(?<!\.\w\.)(?=\s+[^\sa-z]))")
_BROKEN_WORD = re.compile(r"(\w+)[-\u00ad\u2010]\n(\w+)")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff]")
_YEAR = re.compile(r"\b(?:19|20)\d\d[a-z]?\b")
_NAME_WITH_INITIALS = re.compile(r"\b[A-Z][A-Za-z]+,? (?:[A-Z]{1,3}[,:.]|[A-Z]\.)|\b[A-Z]\. ?[A-Z][a-z]+[,.]")
_PAGE_RANGE = re.compile(r"(?:\d\)?\s?[:,]|\bpp\.)\s?[A-Za-z]?\d+\s?[–-]\s?[A-Za-z]?\d")
_PROSE_WORD = re.compile(r"\b(?:is|are|was|were|be|been|has|have|had|that|this|these|which|we|it|not|may|can)\b")


class Passage(NamedTuple):
    page: int  # From 1.
    text: str


def sentences_of(text: str) -> list[str]:
    ends = [end.end() for end in _SENTENCE_END.finditer(text)]
    return [sentence for start, end in pairwise([0, *ends, len(text)]) if (sentence := text[start:end].strip())]


def passages_of(pages: Sequence[str]) -> list[Passage]:
    """A page's text has a printed line to a line. No passage runs over a page's end."""
    compounds = set(re.findall(r"\w+-\w+", "\n".join(pages).lower()))

    def mended(broken: re.Match[str]) -> str:
        """A hyphen at a line's end is the word's own if the text has it so elsewhere."""
        compound = f"{broken[1]}-{broken[2]}"
        return compound if compound.lower() in compounds or not broken[2].islower() else broken[1] + broken[2]

    return [
        Passage(number, text)
        for number, page in enumerate(_without_running_heads(pages), 1)
        for text in _cut(" ".join(_CONTROL.sub("", _BROKEN_WORD.sub(mended, page)).split()))
    ]


def best_passage(text: str, weights: Mapping[str, float], *, is_abstract: bool = True) -> str:
    """One stretch of the text, word for word.

    An abstract opens by restating the question and closes with what was found, so its later sentences count for more.
    """
    sentences = sentences_of(text)
    if not sentences:
        return ""
    found = (weights.keys() & map(stem, words_of(sentence)) for sentence in sentences)
    shared = [fsum(map(weights.__getitem__, terms)) for terms in found]
    best = max(range(len(sentences)), key=lambda at: shared[at] * (0.35 + is_abstract * at / len(sentences)))
    start = text.index(sentences[best])
    passage = sentences[best]
    if following := sentences[best + 1 : best + 2]:
        both = text[start : text.index(following[0], start + len(passage)) + len(following[0])]
        passage = both if "\n" not in both and len(both) <= LONGEST_QUOTATION else passage
    return passage[:LONGEST_QUOTATION]


def is_reference_list(passage: str) -> bool:
    """Its titles hold a question's words, and answer nothing. Prose that cites much has verbs besides."""
    works = min(len(_YEAR.findall(passage)), len(_NAME_WITH_INITIALS.findall(passage)))
    return works >= 3 and bool(_PAGE_RANGE.search(passage)) and len(_PROSE_WORD.findall(passage)) < works


def _without_running_heads(pages: Sequence[str]) -> Iterator[str]:
    """A line at the top or the foot of a third of the pages, whatever its numbers, is no part of the text."""

    def margins(lines: list[str]) -> dict[int, str]:
        places = [*range(len(lines))]
        return {
            at: re.sub(r"[\d\s]+", "", lines[at]) for at in places[:LINES_OF_A_MARGIN] + places[-LINES_OF_A_MARGIN:]
        }

    split = [page.strip().splitlines() for page in pages]
    counts = Counter(line for lines in split for line in set(margins(lines).values()))
    for lines in split:
        running = {at for at, line in margins(lines).items() if counts[line] >= max(3, len(pages) / 3)}
        is_all = len(lines) <= 2 * LINES_OF_A_MARGIN
        yield "\n".join(line for at, line in enumerate(lines) if is_all or at not in running)


def _cut(text: str) -> Iterator[str]:
    """At the ends of sentences. Each passage repeats the last sentence of the one before."""
    held: list[str] = []
    is_new = False
    for sentence in (
        piece for whole in sentences_of(text) for piece in wrap(whole, LONGEST_QUOTATION, break_on_hyphens=False)
    ):
        held.append(sentence)
        if not (is_new := sum(map(len, held)) < PASSAGE_LENGTH):
            yield " ".join(held)
            held = held[-1:]
    if is_new:
        yield " ".join(held)
