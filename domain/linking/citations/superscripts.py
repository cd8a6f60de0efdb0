"""Raised reference numbers, told from affiliations and the notes of a table."""

import re
from collections.abc import Iterator, Sequence

from attestary.domain.linking.citations.exponents import ELEMENT, is_notation
from attestary.domain.linking.citations.numbers import LOCATOR, NUMBER_LIST, Group
from attestary.domain.linking.passages import Passage

_CITATION = re.compile(
    rf"(?:-\d[ ,] ?|[ ,.)\[(]{{0,4}}(?:(?:see|also|e\.g\.|cf\.|reviewed in),? ){{0,2}})"
    rf"(?P<numbers>{NUMBER_LIST})(?P<pages>\({LOCATOR}\))?[] ,.;)-]{{0,4}}"
)
# Text pasted without its formatting: "in mice.3, 4 Later work".
_FLATTENED = re.compile(rf"[.,](?<=[a-z]{{4}}.)(?<![Ff]igs.)(?P<numbers>{NUMBER_LIST})(?= [A-Za-z]|\s{{0,3}}$)")
_GAP = re.compile(r" ?[,-] ?")
_AUTHOR_LINE_WORDS = re.compile(r"\b(?!and\b|van\b|von\b|der\b|den\b|del\b|dos\b)[a-z]{3,}")
_OPENING = re.compile(r"(?i)\W{0,3}\d?\W{0,3}(?:abstract|summary|introduction|background)\b")


def raised_numbers(passages: Sequence[Passage]) -> list[Group]:
    authors, notes = _author_lines(passages), _table_notes(passages)
    return [
        group
        for passage in passages
        if passage.raised and passage.index not in authors
        for group in _groups(passage)
        if not (_is_note_mark(group) or is_notation(group) or set(group.numbers) <= notes.get(passage.index, set()))
    ]


def flattened_numbers(passages: Sequence[Passage]) -> list[Group]:
    return [
        Group(passage, *found.span("numbers"))
        for passage in passages
        for found in _FLATTENED.finditer(passage.baseline)
    ]


def _groups(passage: Passage) -> Iterator[Group]:
    for start, end in _joined_stretches(passage):
        if found := _CITATION.fullmatch(passage.text, start, end):
            yield Group(passage, *found.span("numbers"), found.end("pages"))


def _joined_stretches(passage: Passage) -> list[tuple[int, int]]:
    """The commas of a raised list are often left on the line."""
    joined: list[tuple[int, int]] = []
    text = passage.text
    for start, end in passage.raised:
        follows = joined and _GAP.fullmatch(text, joined[-1][1], start)
        if follows and not ELEMENT.match(text, end) and text[joined[-1][0]].isdigit():
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


def _is_note_mark(group: Group) -> bool:
    """Before its words, a number opens an affiliation or a note. Alone in a cell, it cites."""
    passage, start, end = group.passage, group.start, group.end
    if passage.baseline[max(start - 40, 0) : start].strip(" ^,"):
        return passage.text[start - 1] == " " and passage.text[end : end + 1].isalpha()
    return passage.source.container != "table" or bool(passage.baseline[end : end + 3].strip(" ^,"))


def _author_lines(passages: Sequence[Passage]) -> set[int]:
    """Rows of names above the abstract, whose raised numbers are affiliations."""
    lines = set()
    for passage in passages[:30]:
        if _OPENING.match(passage.text):
            break
        words = len(_AUTHOR_LINE_WORDS.findall(passage.baseline))
        if words > 40:
            break
        if passage.raised and words <= len(passage.raised) // 4 and not passage.baseline.rstrip("^ ").endswith("al."):
            lines.add(passage.index)
    return lines


def _table_notes(passages: Sequence[Passage]) -> dict[int, set[int]]:
    """For each cell, the numbers that notes under its table explain."""
    notes: dict[int, set[int]] = {}
    marks: set[int] = set()
    was_table = False
    for passage in reversed(passages):
        if passage.source.container == "table":
            notes[passage.index], was_table = marks, True
            continue
        if was_table or not passage.raised or passage.raised[0][0] > 8:
            marks, was_table = set(), False
        if passage.raised and not passage.text[: passage.raised[0][0]].strip(" Notes:."):
            raised = (passage.text[start:end].strip() for start, end in passage.raised)
            marks.update(int(mark) for mark in raised if mark.isdecimal() and len(mark) < 3)
    return notes
