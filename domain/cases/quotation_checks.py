"""Holds a letter's quotations and pin cites to the exhibits that it gives for them. It checks words, not merit."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Literal, NamedTuple

from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.citations import Reference
from attestary.domain.cases.evidence import Document
from attestary.domain.cases.exhibit_texts import NOT_YET_READ, ExhibitReading, fatal_fault
from attestary.domain.cases.exhibits import Exhibit, Exhibits
from attestary.domain.cases.flaws import UNCHECKED, Flaw
from attestary.domain.cases.letters import LetterPart
from attestary.domain.cases.quotations import CitedProse, Quotation
from attestary.domain.files.page_text import PageText
from attestary.domain.quotations.matching import Source
from attestary.domain.quotations.nearest import Difference, Nearest, nearest_passage
from attestary.domain.quotations.pattern import Part, pattern_of, words_of_pattern

NEAR = 0.5  # The share of a quotation's words that makes a passage worth showing.
SURELY_MEANT, SURELY_MEANT_WORDS = 0.7, 5  # So much in common shows that a nearby citation is its source.
MOST_DIFFERENCES = 3


class _Cited(NamedTuple):
    exhibit: Exhibit
    pages: list[int]  # Those of the pin cite that exist, or else all.
    source: Source
    problem: str  # Why the exhibit cannot be read at all.


def documents_to_read(case: CaseFile) -> list[Document]:
    """Those that the letter quotes, or cites by page."""
    references = []
    for part in case.contents(only_new=True).letter:
        prose = CitedProse(part.prose)
        references += [one for quotation in prose.quotations() for one in quotation.references]
        references += [one for authority in prose.authorities for one in authority.references if one.pages]
    return list({one.document.id: one.document for each in references for one in _meant(case.exhibits, each)}.values())


def unusable_files(case: CaseFile, readings: Mapping[str, ExhibitReading]) -> Iterator[Flaw]:
    """Those that passed the look at their upload, or came before there was one."""
    for _, document, group in (*case.exhibits.forms, *case.exhibits.all):
        found = readings.get(document.id)
        if found and found.reading.problem and not (found.reading.is_provisional or fatal_fault(found.file)):
            is_due = document.status == "final" and document.id not in case.exhibits.filed
            text = f"“{document.title}”: {found.reading.problem}"
            yield Flaw("unusable_file", "error" if is_due else "warning", text, group.criterion, document.id)


class QuotationChecks:
    def __init__(
        self,
        exhibits: Exhibits,
        readings: Mapping[str, ExhibitReading],
        pages_of: Callable[[ExhibitReading], list[PageText]],
    ) -> None:
        """`readings` are by document."""
        self._exhibits, self._readings = exhibits, readings
        self._source = cache(lambda document_id: Source(pages_of(readings[document_id])))

    def flaws_of(self, part: LetterPart) -> list[Flaw]:
        prose = CitedProse(part.prose)
        flaws = [
            *(flaw for one in prose.authorities for each in one.references for flaw in self._of_pin(part, each)),
            *(flaw for quotation in prose.quotations() for flaw in self._of_quotation(part, quotation)),
        ]
        return list({flaw.text: flaw for flaw in flaws}.values())

    def _of_pin(self, part: LetterPart, reference: Reference) -> Iterator[Flaw]:
        exhibits = _meant(self._exhibits, reference) if reference.pages else []
        counts = [self._page_count(one) for one in exhibits]
        if not exhibits or any(all(1 <= page <= count for page in reference.pages) for count in counts):
            return
        label, doc_id, most = reference.labels[-1], exhibits[0].document.id, max(counts)
        if all(counts):
            page = max(reference.pages) if max(reference.pages) > most else 0
            text = f"{part.name} cites page {page} of Exhibit {label}, which has {most} page{'s' * (most > 1)}."
            yield Flaw("page_out_of_range", "error", text, part.criterion, doc_id)
        else:
            why = self._problem(exhibits[counts.index(0)])
            text = f"{part.name} cites page {max(reference.pages)} of Exhibit {label}, which was not checked. {why}"
            yield Flaw("page_unchecked", "warning", text, part.criterion, doc_id)

    def _of_quotation(self, part: LetterPart, quotation: Quotation) -> Iterator[Flaw]:
        pattern = pattern_of(quotation.text)
        cited = [self._cited(one, each) for each in quotation.references for one in _meant(self._exhibits, each)]
        # An exhibit that is not in the case is a finding of its own.
        if not (cited and words_of_pattern(pattern)) or any(one.source.page_with(pattern, one.pages) for one in cited):
            return
        if verdict := _verdict(pattern, cited, is_certain=quotation.is_certain):
            severity, exhibit, why = verdict
            text = f"{part.name} quotes “{quotation.text}”, which {why}"
            code = "quotation_not_found" if severity == "error" else UNCHECKED
            yield Flaw(code, severity, text, part.criterion, exhibit.document.id)

    def _cited(self, exhibit: Exhibit, reference: Reference) -> _Cited:
        problem = self._problem(exhibit)
        source = Source([]) if problem else self._source(exhibit.document.id)
        pages = [page for page in reference.pages if page in source.numbers]
        return _Cited(exhibit, pages or list(source.numbers), source, problem)

    def _page_count(self, exhibit: Exhibit) -> int:
        found = self._readings.get(exhibit.document.id)
        return len(found.file_pages) if found else 0

    def _problem(self, exhibit: Exhibit) -> str:
        if (found := self._readings.get(exhibit.document.id)) is None:
            return "It has no file."
        return "It is not yet read." if found.state == "waiting" else found.problem


def _verdict(
    pattern: list[Part], cited: list[_Cited], *, is_certain: bool
) -> tuple[Literal["error", "warning"], Exhibit, str] | None:
    """Of a quotation that is not where the letter says."""
    is_long = len(words_of_pattern(pattern)) >= SURELY_MEANT_WORDS
    found = [(one, near) for one in cited if (near := nearest_passage(one.source, pattern, one.source.numbers))]
    closest, nearest = max(found, key=lambda pair: pair[1].share, default=(cited[0], None))
    is_meant = bool(is_long and nearest and nearest.share >= SURELY_MEANT and _is_read(closest, nearest.page))
    for one in cited:
        # A photograph among its pages does not keep us from judging a passage that is plainly the one meant.
        if (problem := one.problem or _first_problem(one)) and not (
            is_meant and one is closest and nearest and nearest.page in one.pages
        ):
            why = f"could not be checked against Exhibit {one.exhibit.label}. {problem}"
            return ("warning", one.exhibit, why) if is_certain or is_long else None
    for one in cited:
        if page := one.source.page_with(pattern, one.source.numbers):
            why = f"is at page {page} of Exhibit {one.exhibit.label}, and not at {_pages(one)}."
            return ("error", one.exhibit, why) if is_certain else None
    if not (is_certain or is_meant):
        return None
    how = (
        _how_it_differs(nearest, closest.source)
        if nearest and nearest.share >= NEAR
        else "Nothing there comes near it."
    )
    return "error", closest.exhibit, f"is not in Exhibit {closest.exhibit.label}. {how}"


def _is_read(cited: _Cited, page: int) -> bool:
    """That page well, and all the cited ones at least as well as they can be."""
    pages = cited.source.pages
    return not pages[page - 1].problem and all(pages[number - 1] is not NOT_YET_READ for number in cited.pages)


def _first_problem(cited: _Cited) -> str:
    problems = ((number, cited.source.pages[number - 1].problem) for number in cited.pages)
    return next((f"Page {number}: {problem}" for number, problem in problems if problem), "")


def _how_it_differs(nearest: Nearest, source: Source) -> str:
    text = f"The nearest passage, at page {nearest.page}, reads “{nearest.passage}”."
    if nearest.differences:
        text += f" It {'; it '.join(map(_told, nearest.differences[:MOST_DIFFERENCES]))}."
    if source.pages[nearest.page - 1].origin != "text":
        text += " That page was read by OCR, so look at it."
    return text


def _told(difference: Difference) -> str:
    if difference.quoted and difference.source:
        return f"has “{difference.source}” for “{difference.quoted}”"
    return f"also has “{difference.source}”" if difference.source else f"lacks “{difference.quoted}”"


def _pages(cited: _Cited) -> str:
    return f"page{'s' * (len(cited.pages) > 1)} {', '.join(map(str, cited.pages))}"


def _meant(exhibits: Exhibits, reference: Reference) -> list[Exhibit]:
    """A bare number covers an original, its translation and the certificate."""
    return [exhibit for label in reference.labels for exhibit in exhibits.covered_by(label)]
