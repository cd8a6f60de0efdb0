"""When an entry may be reworded from the catalog's record. Whatever is in doubt stays as its author wrote it."""

import re
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.linking.amendments import StyledText
from attestary.domain.linking.graph import LinkGraph, Reference
from attestary.domain.linking.resolution.entries import descriptions, full_text
from attestary.domain.linking.resolution.judging import Candidate
from attestary.domain.linking.resolution.names import is_same_surname
from attestary.domain.linking.resolution.works import Work
from attestary.domain.linking.settings import LinkSettings

HoldCode = Literal[
    "different-work",
    "not-in-crossref",
    "extra-content",
    "title-change",
    "author-change",
    "year-change",
    "year-suffix",
    "incomplete-record",
    "unfit-style",
]

_EXPLANATIONS: dict[HoldCode, str] = {
    "different-work": "The DOI names another work than the entry describes.",
    "not-in-crossref": "Crossref has no record of this DOI.",
    "extra-content": "The entry also holds another work, another edition or a remark, which a rewrite would lose.",
    "title-change": "The entry's title differs from Crossref's by more than spelling.",
    "author-change": "The entry names authors whom Crossref's record lacks, or puts another first.",
    "year-change": "Crossref gives another year, so the citations in the text would no longer match.",
    "year-suffix": "The entry's year has a letter. Set suffixDisambiguationOptIn to rewrite it and keep the letter.",
    "incomplete-record": "Crossref's record lacks details that the entry gives, and a rewrite would lose them.",
    "unfit-style": "In this style, the entry would no longer show which work is cited.",
}
_YEAR = re.compile(r"(\d{4})([a-z]?)")


class Hold(Struct, frozen=True):
    code: HoldCode
    reason: str

    @classmethod
    def of(cls, code: HoldCode) -> "Hold":
        return cls(code, _EXPLANATIONS[code])


class Rewrite:
    """The rewording of one entry as one work."""

    def __init__(self, reference: Reference, work: Work, graph: LinkGraph, settings: LinkSettings) -> None:
        self.reference = reference
        self.work = work
        self._candidate = Candidate.of(full_text(reference), work)
        self._cited_by_year = graph.style not in ("number", "superscript")  # In doubt, they may be.
        self._suffixes_allowed = settings.suffix_disambiguation_opt_in
        given = _YEAR.fullmatch(reference.year or "")
        self._given_year = int(given[1]) if given else None
        self._suffix = given[2] if given and self._cited_by_year else ""

    @property
    def year(self) -> int | None:
        """Of the work's print and online years, the one that the entry already uses."""
        given = (self._given_year, *self._candidate.evidence.entry_years)
        return next((year for year in given if year in self.work.years), self.work.year)

    def hold(self) -> Hold | None:
        """Why the entry must not be rewritten, in any style."""
        seen = self._candidate.evidence
        objections: tuple[tuple[HoldCode, object], ...] = (
            ("extra-content", len(descriptions(self.reference)) > 1),
            ("different-work", not self._candidate.is_confirmed),
            ("author-change", seen.author is False or seen.unknown_authors),
            ("title-change", seen.title and not seen.title.is_same),
            ("incomplete-record", not (self.work.title and self.year)),
            ("incomplete-record", seen.unknown_numbers and not self.work.pages and self.work.container),
            ("author-change", self._cited_by_year and not self._keeps_cited_name()),
            ("year-change", self._cited_by_year and self.year != self._given_year),
            ("extra-content", seen.says_more or (seen.year and not {*seen.entry_years} <= {*self.work.years})),
            ("year-suffix", self._suffix and not self._suffixes_allowed),
        )
        return next((Hold.of(code) for code, applies in objections if applies), None)

    def wording(self, formatted: tuple[StyledText, ...]) -> tuple[StyledText, ...] | None:
        """The formatted entry with its year's letter put back, if readers can still find it by its citations."""
        lettered = self._with_suffix(formatted)
        text = "".join(run.text for run in lettered)
        result = Candidate.of(text, self.work)
        keeps_citations = result.evidence.author and f"{self.year}{self._suffix}" in text
        fits = result.is_identified or (result.is_confirmed and self.work.doi in text.lower())
        return lettered if fits and (keeps_citations or not self._cited_by_year) else None

    def _keeps_cited_name(self) -> bool:
        cited, creators = self.reference.author, self.work.creators
        return bool(cited and creators and is_same_surname(cited, creators[0].family))

    def _with_suffix(self, formatted: tuple[StyledText, ...]) -> tuple[StyledText, ...]:
        year = re.compile(rf"(?<![\w/-]){self.year}(?=[).,;:]|$)")
        for position, run in enumerate(formatted):
            if year.search(run.text):
                lettered = replace(run, text=year.sub(rf"\g<0>{self._suffix}", run.text, count=1))
                return (*formatted[:position], lettered, *formatted[position + 1 :])
        return formatted
