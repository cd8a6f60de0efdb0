"""Exhibit numbers, and the citations of them in a letter.

Until they are fixed, numbers shift as evidence comes and goes. So a section keeps the document that each of its numbers
meant, and is always shown in today's numbers.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import count
from string import ascii_uppercase
from typing import NamedTuple

from attestary.domain.cases.citations import Citation, citations_in, labels_in, number_of
from attestary.domain.cases.draft import Section
from attestary.domain.cases.evidence import Document, Group
from attestary.domain.cases.filings import Filing
from attestary.domain.cases.first_citations import first_citations_in
from attestary.domain.cases.numbering import Numbering
from attestary.domain.cases.things import in_order

MISSING = "[missing]"

Replacement = tuple[int, int, str]


class Exhibit(NamedTuple):
    label: str  # As "4" or "4B". A form has none.
    document: Document  # Once it is filed, as it was then.
    group: Group


class Citations(NamedTuple):
    title: str
    body: str  # In today's numbers, as is the title.
    exhibits: list[Exhibit]
    unknown: list[str]  # What it cites that the case does not have.
    unclear: list[str]  # Citations that a person must read, since they may not have been renumbered rightly.


class Exhibits:
    """Numbers follow the criteria until they are fixed. What is not final comes last, with a provisional number."""

    def __init__(
        self,
        groups: Iterable[Group],
        documents: Iterable[Document],
        numbering: Numbering,
        filings: Sequence[Filing] = (),
    ) -> None:
        self._groups = {group.id: group for group in groups}
        present = sorted(in_order(documents), key=self._rank)
        filed = [Exhibit(one.label, one.document, one.group) for filing in filings for one in filing.exhibits]
        self.filed = {one.document.id: one for one in filed if one.label}
        unfiled = [document for document in present if document.id not in self.filed]

        self.forms = [self._exhibit("", one) for one in unfiled if one.purpose == "form" and one.status == "final"]
        originals = [one for one in unfiled if one.has_own_number]
        provisional = count(numbering.last + 1)
        self.numbers = numbering.numbers | {
            one.id: next(provisional) for one in originals if one.id not in numbering.numbers
        }
        self.numbers |= {one: number_of(exhibit.label) for one, exhibit in self.filed.items()}
        labelled = self._with_parts(originals, [one for one in unfiled if one.original_id])
        self.all = sorted([*self.filed.values(), *labelled], key=lambda one: (number_of(one.label), one.label))
        self.by_document = {exhibit.document.id: exhibit for exhibit in self.all}
        self.final = [exhibit for exhibit in self.all if self._is_final(exhibit.document)]
        self._by_label = {str(number_of(one.label)): one for one in reversed(self.all)} | {
            one.label: one for one in self.all
        }

    def only_final(self) -> "Exhibits":
        """For a packet, in which a citation of anything else must show as missing."""
        narrowed = copy(self)
        narrowed.all = self.final
        narrowed.by_document = {exhibit.document.id: exhibit for exhibit in self.final}
        narrowed._by_label = {
            label: one for label, one in self._by_label.items() if one.document.id in narrowed.by_document
        }
        return narrowed

    def final_label(self, document_id: str) -> str | None:
        exhibit = self.by_document.get(document_id)
        return exhibit.label if exhibit and self._is_final(exhibit.document) else None

    def named(self, label: str) -> Exhibit | None:
        """A number alone names the original, of an exhibit that has parts."""
        return self._by_label.get(label)

    def covered_by(self, label: str) -> list[Exhibit]:
        """A number alone covers all the parts."""
        if not label.isdigit():
            return [exhibit] if (exhibit := self.named(label)) else []
        return [exhibit for exhibit in self.all if number_of(exhibit.label) == int(label)]

    def meant_by(self, *texts: str) -> dict[str, str]:
        labels = (label for text in texts for label in labels_in(text))
        return {label: exhibit.document.id for label in labels if (exhibit := self.named(label))}

    def cited_in(self, section: Section) -> Citations:
        read = citations_in if section.reads_pin_cites else first_citations_in
        title = self._renumbered(section.title, section.cited) if section.reads_pin_cites else section.title
        body = self._renumbered(section.body, section.cited, read)
        written = [*(citations_in(section.title) if section.reads_pin_cites else ()), *read(section.body)]
        labels = dict.fromkeys(label for one in written for reference in one.references for label in reference.labels)
        today = {label: self._today(label, section.cited) for label in labels}
        unknown = [label for label in labels if section.cited.get(label) not in self.by_document]
        exhibits = self._all_covered(today[label] for label in labels if label not in unknown)
        unclear = _unclear(f"{title}\n{body}") if section.reads_pin_cites else _read_otherwise(title, body)
        return Citations(title, body, exhibits, _as_names(unknown, section.title + section.body), unclear)

    def read_as_written(self, text: str) -> Citations:
        labels = labels_in(text)
        unknown = [label for label in labels if not self.named(label)]
        return Citations("", text, self._all_covered(labels), _as_names(unknown, text), _unclear(text))

    def replacements(
        self, text: str, cited: Mapping[str, str], read: Callable[[str], Iterator[Citation]] = citations_in
    ) -> Iterator[Replacement]:
        """What puts the text in today's numbers, given the document that each of its labels meant."""
        for reference in (reference for citation in read(text) for reference in citation.references):
            if (labels := [self._today(label, cited) for label in reference.labels]) != reference.labels:
                yield reference.start, reference.end, ", ".join(labels)

    def _renumbered(
        self, text: str, cited: Mapping[str, str], read: Callable[[str], Iterator[Citation]] = citations_in
    ) -> str:
        parts, at = list[str](), 0
        for start, end, words in self.replacements(text, cited, read):
            parts += text[at:start], words
            at = end
        return "".join(parts) + text[at:]

    def _today(self, label: str, cited: Mapping[str, str]) -> str:
        if exhibit := self.by_document.get(cited.get(label, "")):
            number = str(number_of(exhibit.label))
            return number if label.isdigit() and self.named(number) is exhibit else exhibit.label
        # A number that now belongs to another document would be a wrong citation that looks right.
        return MISSING if label in cited or self.named(label) else label

    def _all_covered(self, labels: Iterable[str]) -> list[Exhibit]:
        covered = {exhibit.label for label in labels for exhibit in self.covered_by(label)}
        return [exhibit for exhibit in self.all if exhibit.label in covered]

    def _with_parts(self, originals: list[Document], parts: list[Document]) -> Iterator[Exhibit]:
        """An original that was filed alone keeps its bare number, and what joins it later goes on from B."""
        by_original = defaultdict[str, list[Document]](list)
        for part in sorted(
            parts, key=lambda part: (part.status != "final", part.purpose != "translation", part.position)
        ):
            by_original[part.original_id or ""].append(part)
        for original in originals:
            has_parts = any(part.status == "final" for part in by_original.get(original.id, ()))
            yield self._exhibit(f"{self.numbers[original.id]}{'A' * has_parts}", original)
        for original_id, own in by_original.items():
            number = self.numbers[original_id]
            taken = {one.label for one in self.filed.values()}
            free = (label for letter in ascii_uppercase[1:] if (label := f"{number}{letter}") not in taken)
            yield from map(self._exhibit, free, own)

    def _is_final(self, document: Document) -> bool:
        """A part goes only with its original."""
        original = self.by_document.get(document.original_id or "")
        return document.status == "final" and (original is None or original.document.status == "final")

    def _exhibit(self, label: str, document: Document) -> Exhibit:
        return Exhibit(label, document, self._groups[document.group_id])

    def _rank(self, document: Document) -> tuple[bool, bool, int]:
        group = self._groups[document.group_id]
        return document.status != "final", group.criterion is None, group.position


def _as_names(unknown: list[str], text: str) -> list[str]:
    return [f"Exhibit {label}" for label in (*unknown, *[MISSING] * (MISSING in text))]


def _unclear(text: str) -> list[str]:
    return [text[one.start : one.end] for one in citations_in(text) if one.is_unclear]


def _read_otherwise(title: str, body: str) -> list[str]:
    """What the first release did not renumber, or should not have."""
    then, now = (
        {(one.start, *(label for each in one.references for label in each.labels)): one for one in read(body)}
        for read in (first_citations_in, citations_in)
    )
    differing = (one for key, one in (then | now).items() if (key in then) != (key in now))
    in_title = (title[one.start : one.end] for one in citations_in(title))
    return list(dict.fromkeys([*in_title, *(body[one.start : one.end] for one in differing)]))
