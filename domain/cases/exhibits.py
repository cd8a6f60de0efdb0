"""Exhibit numbers, and the citations of them in a draft.

Numbers shift as evidence comes and goes. So a section keeps the document that each of its numbers meant, and is
always shown in today's numbers.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from attestary.domain.cases.draft import Section
from attestary.domain.cases.evidence import Document, Group
from attestary.domain.cases.things import in_order

MISSING = "[missing]"
LONGEST_RANGE = 200

_NUMBER = r"[0-9]{1,4}(?![0-9])"
_THROUGH = r"\s*[-–—]\s*|\s+(?:to|through)\s+"
_SPAN = re.compile(rf"({_NUMBER})(?:(?:{_THROUGH})({_NUMBER}))?", re.IGNORECASE)
_LISTED = rf"{_NUMBER}(?:(?:{_THROUGH}|\s*,\s*(?:and\s+)?|\s+(?:and|&)\s+){_NUMBER})*"
# Only a plural opens a list: in "Exhibit 3, 2024" the year is no exhibit.
CITATION = re.compile(
    rf"(\b(?:exhibit(s)?|exh?(s)?\.)\s*(?:nos?\.\s*|#)?)((?(2){_LISTED}|(?(3){_LISTED}|{_NUMBER})))", re.IGNORECASE
)


class Exhibit(NamedTuple):
    number: int
    document: Document
    group: Group


class Citations(NamedTuple):
    body: str  # In today's numbers.
    exhibits: list[Exhibit]
    unknown: list[str]  # What it cites that the case does not have.


class Exhibits:
    """Final documents come first, by criterion and then by other group. The rest follow, with provisional numbers."""

    def __init__(self, groups: Iterable[Group], documents: Iterable[Document]) -> None:
        by_id = {group.id: group for group in groups}

        def rank(document: Document) -> tuple[bool, bool, int]:
            group = by_id[document.group_id]
            return document.status != "final", group.criterion is None, group.position

        ranked = enumerate(sorted(in_order(documents), key=rank), 1)
        self.all = [Exhibit(number, document, by_id[document.group_id]) for number, document in ranked]
        self.final = [exhibit for exhibit in self.all if exhibit.document.status == "final"]
        self.by_document = {exhibit.document.id: exhibit for exhibit in self.all}

    def meant_by(self, body: str) -> dict[int, str]:
        numbers = sorted({number for match in CITATION.finditer(body) for number in _numbers(match[4])})
        return {number: self.all[number - 1].document.id for number in numbers if 0 < number <= len(self.all)}

    def cited_in(self, section: Section) -> Citations:
        cited: dict[int, Exhibit] = {}
        unknown: dict[str, None] = {}

        def today(number: int) -> str:
            if exhibit := self.by_document.get(section.cited.get(number, "")):
                cited[exhibit.number] = exhibit
                return str(exhibit.number)
            unknown[f"Exhibit {number}"] = None
            # A number that now belongs to another document would be a wrong citation that looks right.
            return MISSING if number in section.cited or 0 < number <= len(self.all) else str(number)

        def renumbered(span: re.Match[str]) -> str:
            numbers = list(_numbers(span[0]))
            words = [today(number) for number in numbers]
            return span[0] if words == list(map(str, numbers)) else ", ".join(words)

        body = CITATION.sub(lambda match: match[1] + _SPAN.sub(renumbered, match[4]), section.body)
        if MISSING in section.body:
            unknown[f"Exhibit {MISSING}"] = None
        return Citations(body, sorted(cited.values()), list(unknown))


def _numbers(listed: str) -> Iterator[int]:
    for span in _SPAN.finditer(listed):
        first, last = int(span[1]), int(span[2] or span[1])
        yield from range(first, last + 1) if 0 <= last - first <= LONGEST_RANGE else (first, last)
