"""The letter, whichever of its three kinds it is, as the checks and the packet read it."""

from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.cases.citations import labels_in
from attestary.domain.cases.draft import Letter, Section
from attestary.domain.cases.exhibits import Citations, Exhibits
from attestary.domain.cases.filings import FiledText
from attestary.domain.cases.prose import prose_of_html


class LetterDocument(NamedTuple):
    """A collaborative document that is the letter, at one revision. Pending suggestions are not in its text."""

    id: str
    title: str
    revision: int
    text: str
    html: str
    pending_suggestions: int
    open_comments: int


class LetterPart(NamedTuple):
    """A section of the draft, or the whole of another letter. Its text is in today's numbers, a paragraph to a line."""

    id: str  # It differs for each Word file.
    name: str  # How a finding begins.
    criterion: str | None
    citations: Citations
    prose: str  # The same words, as `prose.py` has them.

    @property
    def text(self) -> str:
        return self.citations.body

    @property
    def as_filed(self) -> FiledText:
        return FiledText(self.id, self.citations.title, self.text)


def section_part(section: Section, exhibits: Exhibits) -> LetterPart:
    citations = exhibits.cited_in(section)
    return LetterPart(section.id, f"The section “{citations.title}”", section.criterion, citations, citations.body)


def attached_parts(letter: Letter, document: LetterDocument | None, exhibits: Exhibits) -> Iterator[LetterPart]:
    """There is none if the letter's document is gone, or is closed to the reader."""
    if letter.file:
        yield LetterPart(
            letter.file.id, "The letter", None, exhibits.read_as_written(letter.text), letter.prose or letter.text
        )
    elif document:
        yield LetterPart(
            document.id, "The letter", None, exhibits.read_as_written(document.text), prose_of_html(document.html)
        )


def stale_labels(letter: Letter, exhibits: Exhibits) -> Iterator[tuple[str, str | None]]:
    """Of a Word file, which we do not rewrite: each label that now means another document, and the right one."""
    for label in labels_in(letter.text):
        meant, found = letter.cited.get(label), exhibits.named(label)
        if meant and (found is None or found.document.id != meant):
            today = exhibits.by_document.get(meant)
            yield label, today.label if today else None
