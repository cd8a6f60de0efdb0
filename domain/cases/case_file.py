from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from attestary.domain.cases.board import Column, Task
from attestary.domain.cases.case import Details
from attestary.domain.cases.draft import Brief, Finding, Letter, Section
from attestary.domain.cases.evidence import Document, Group
from attestary.domain.cases.exhibits import Exhibit, Exhibits
from attestary.domain.cases.filings import Filing
from attestary.domain.cases.letters import LetterDocument, LetterPart, attached_parts, section_part
from attestary.domain.cases.numbering import Numbering
from attestary.domain.cases.trackers import Field, Record, Tracker
from attestary.domain.cases.visas import VISAS, Visa


@dataclass(frozen=True)
class CaseFile:
    """All of a case at one moment. Each list is in its order."""

    id: str
    name: str
    details: Details
    claims: frozenset[str]
    columns: list[Column]
    tasks: list[Task]
    groups: list[Group]
    documents: list[Document]
    trackers: list[Tracker]
    fields: list[Field]
    records: list[Record]
    brief: Brief | None
    sections: list[Section]
    findings: list[Finding]
    numbering: Numbering
    filings: list[Filing]
    letter: Letter | None
    letter_document: LetterDocument | None = None  # If the letter is one, and the reader may read it.

    @property
    def visa(self) -> Visa:
        return VISAS[self.details.visa]

    @cached_property
    def exhibits(self) -> Exhibits:
        return Exhibits(self.groups, self.documents, self.numbering, self.filings)

    @cached_property
    def letter_parts(self) -> list[LetterPart]:
        if self.letter:
            return list(attached_parts(self.letter, self.letter_document, self.exhibits))
        return [section_part(section, self.exhibits) for section in self.sections]

    @property
    def is_signed_off(self) -> bool:
        """Typing in a collaborative letter is no change of the case, so the revision tells that it was withdrawn."""
        if not (self.brief and self.brief.signed_off):
            return False
        if self.letter and self.letter.document_id:
            return bool(self.letter_document and self.letter_document.revision == self.brief.signed_revision)
        return True

    def contents(self, *, only_new: bool) -> "Contents":
        """What a packet holds: the whole record, or what no filing has yet."""
        filings = self.filings if only_new else []
        exhibits, earlier = self.exhibits, self.exhibits.filed if only_new else {}
        filed_text = {text for filing in filings for text in filing.letter}
        filed_forms = {(one.document.id, one.document.file) for filing in filings for one in filing.exhibits}
        return Contents(
            letter=[part for part in self.letter_parts if part.as_filed not in filed_text],
            forms=[one for one in exhibits.forms if (one.document.id, one.document.file) not in filed_forms],
            exhibits=[one for one in exhibits.final if one.document.id not in earlier],
            filed_before=[
                (filing.label, exhibits.filed[one.document.id])
                for filing in filings
                for one in filing.exhibits
                if one.label
            ],
        )


class Contents(NamedTuple):
    letter: list[LetterPart]
    forms: list[Exhibit]
    exhibits: list[Exhibit]
    filed_before: list[
        tuple[str, Exhibit]
    ]  # Each with the label of its filing. They can be cited, and are not bound again.
