"""Raised reference numbers, told from exponents, isotopes, affiliations and the notes of a table."""

import re
from collections.abc import Iterator, Sequence

from attestary.domain.linking.citations.numbers import LOCATOR, NUMBER_LIST, Group
from attestary.domain.linking.paragraphs import SUBSCRIPT
from attestary.domain.linking.passages import Passage

_CITATION = re.compile(
    rf"(?:-\d[ ,] ?|[ ,.)\[(]{{0,4}})(?P<numbers>{NUMBER_LIST})(?P<pages>\({LOCATOR}\))?[] ,.;)-]{{0,4}}"
)
# Text pasted without its formatting: "in mice.3, 4 Later work".
_FLATTENED = re.compile(rf"[.,](?<=[a-z]{{4}}.)(?<![Ff]igs.)(?P<numbers>{NUMBER_LIST})(?= [A-Za-z]|\s{{0,3}}$)")
_GAP = re.compile(r" ?[,-] ?| ")
_ELEMENT = re.compile(
    r"(?:[HBCNOFPSKIUVYW]|He|Li|Be|Ne|Na|Mg|Al|Si|Cl|Ar|Ca|Ti|Cr|Mn|Fe|Co|Ni|Cu|Zn|Ga|Se|Br|Kr|Rb|Sr|Zr|Mo"
    r"|m?Tc|Cd|In|Sn|Xe|Cs|Ba|La|Ce|Nd|Sm|Lu|Hf|Re|Os|Pt|Au|Hg|Tl|Pb|Po|Rn|Ra|Th|Pa|Pu)(?![a-z]{2})"
)
_UNIT = re.compile(
    r"(?:(?<![^\W\d])(?:[kcdmnμµ]?m|[mμµn]?s(?<!\d{4}s)|ft|in(?<=\d in)|mi|yr|ha|Å"
    r"|sin|cos|tan|log|[Cc]hi|sp|(?:dd)?MS|[^\W\d](?<!\ds))"
    r"|[\d)\]|]\))$"
)
_VARIABLE = re.compile(r"(?:^|[^\w'-])(?:[a-zα-ω]|[^\W\d](?<![A-Za-z])|[Rrχ] )$")
_QUANTITY = re.compile(r"(?<![\w.-])(?:\d{1,3}|\d{1,9}\.\d{1,9})$")
_BASE = re.compile(r"(?:(?<![\w.])(?<![A-Za-z]-)(?:10|2)|x10)$")
_CHARGE = re.compile(r"[-+](?![\w^])")
_NUMBERED_THING = re.compile(r"(?:[A-Z]\w{1,20}|version|v|Figs?\.) ?(?!10$)\d[\d.]{0,9}$")
_FORMULA = re.compile(r"\([^()]{0,30}[-+/=*][^()]{0,30}\)$")
_AUTHOR_LINE_WORDS = re.compile(r"\b(?!and\b|van\b|von\b|der\b|den\b|del\b|dos\b)[a-z]{3,}")
_OPENING = re.compile(r"(?i)\W{0,3}\d?\W{0,3}(?:abstract|summary|introduction|background)\b")


def raised_numbers(passages: Sequence[Passage]) -> list[Group]:
    authors, notes = _author_lines(passages), _table_notes(passages)
    return [
        group
        for passage in passages
        if passage.raised and passage.index not in authors
        for group in _groups(passage)
        if not _is_notation(group) and not set(group.numbers) <= notes.get(passage.index, set())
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
        follows = joined and _GAP.fullmatch(text, joined[-1][1], start) and text[joined[-1][1] : start] != " "
        if follows and not _ELEMENT.match(text, end) and text[joined[-1][0]].isdigit():
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


def _is_notation(group: Group) -> bool:
    passage, start, end = group.passage, group.start, group.end
    before, numbers = passage.before(start), group.numbers
    if not passage.baseline[max(start - 40, 0) : start].strip(" ^,"):
        # Alone in a cell it cites; before words it opens an affiliation or a note.
        return passage.source.container != "table" or bool(passage.baseline[end : end + 3].strip(" ^,"))
    if before.endswith(("Δ", "∆")) or (before.endswith(" ") and passage.text[end : end + 1].isalpha()):
        return True  # A double bond, or a note that runs on from the last.
    if len(numbers) == 1 and (_is_mass_number(group, before) or _CHARGE.match(passage.text, end)):
        return True
    if passage.has(SUBSCRIPT, start - 1):
        return numbers == [2] and bool(re.search(r"(?:^|\W)[^\W\dCNO]\w$|\bR\w{1,4}$", before))  # R with its subscript.
    if passage.has(SUBSCRIPT, end):
        return True  # One index above another.
    if before[-1].isdigit():
        is_power = _BASE.search(before) or (numbers[0] in (2, 3) and _QUANTITY.search(before))
        return len(numbers) == 1 and bool(is_power) and not _NUMBERED_THING.search(before)
    if len(numbers) > 1:
        return False
    return bool(
        (_VARIABLE.search(before) and numbers[0] < 10)
        or (numbers[0] in (2, 3, 4) and (_UNIT.search(before) or _is_formula(before)))
    )


def _is_mass_number(group: Group, before: str) -> bool:
    text = group.passage.text
    if before[-1] in "δΔ∆ε/([":
        return text[group.end : group.end + 1].isupper()
    return bool(_ELEMENT.match(text, group.end)) and not re.search(r"[a-z]{3}[.,)]?$", before)


def _is_formula(before: str) -> bool:
    found = _FORMULA.search(before)
    return found is not None and not re.search(r"[^\W\d]{3}", found[0])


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
