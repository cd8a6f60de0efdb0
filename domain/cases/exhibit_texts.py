"""A document's text as the packet binds it: its chosen pages, in their order."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from attestary.domain.cases.evidence import Attachment, Document
from attestary.domain.cases.filings import Filing
from attestary.domain.files.page_text import PageText, Reading

State = Literal["waiting", "reading", "read", "unreadable"]

NOT_YET_READ = PageText("", problem="It is not yet read.")


class ExhibitReading(NamedTuple):
    document: Document
    file: Attachment
    reading: Reading

    @property
    def problem(self) -> str:
        return fatal_fault(self.file) or self.reading.problem

    @property
    def state(self) -> State:
        if self.problem:
            return "unreadable"
        return "read" if self.reading.is_over else "reading" if self.reading.is_begun else "waiting"

    @property
    def file_pages(self) -> Sequence[int]:
        """The file's page that each page of the exhibit is. Empty while their number is unknown."""
        return self.document.pages or range(1, (self.reading.page_count or self.file.page_count or 0) + 1)

    @property
    def pages_read(self) -> int:
        return sum(number <= self.reading.pages_read for number in self.file_pages)

    @property
    def unreadable_pages(self) -> list[int]:
        unreadable = set(self.reading.unreadable_pages)
        return [at for at, number in enumerate(self.file_pages, 1) if number in unreadable] if unreadable else []

    def as_bound(self, pages: Sequence[PageText]) -> list[PageText]:
        """`pages` are those of the file that are read so far."""
        return [pages[number - 1] if number <= len(pages) else NOT_YET_READ for number in self.file_pages]


def fatal_fault(file: Attachment) -> str:
    """What its upload found, if that leaves nothing to read."""
    return next((fault.text for fault in file.faults if fault.severity == "error"), "")


def documents_as_bound(present: Iterable[Document], filings: Iterable[Filing]) -> list[Document]:
    """All of a case's documents, final or not. A filed exhibit is as it was filed, even if it was deleted since."""
    filed = [one.document for filing in filings for one in filing.exhibits if one.label]
    return list({document.id: document for document in (*present, *filed)}.values())
