"""Which page comes where in a packet, and what its stamp says."""

from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from typing import NamedTuple

from pikepdf import OutlineItem, Pdf, String

from attestary.infra.conversion.binding.links import SourcePage, destination_of, detach_links
from attestary.infra.conversion.binding.stamping import add_listing
from attestary.infra.conversion.exports.document import Document
from attestary.infra.conversion.exports.pdf import write_pdf
from attestary.infra.conversion.jobs import Bind, InsertLabel

OWN, LETTER_PAGES = "own-pages", "letter-pages"


class Sheet(NamedTuple):
    page: SourcePage
    holder: str  # What it is a page of, as a part's first page names it.
    insert: InsertLabel | None = None
    place: int = 0  # Within its insert, from 1. A cover sheet has 0.

    def stamp(self, number: int, total: int) -> str:
        of_packet = f"Page {number} of {total}"
        if self.insert is None or self.insert.role == "letter":
            return of_packet
        if self.insert.role == "form":
            return ""
        return f"p. {self.place} of " * bool(self.place) + f"{self.insert.stamp} | {of_packet}"


class Bookmark(NamedTuple):
    title: str
    page: SourcePage
    children: Sequence["Bookmark"] = ()


class Layout(NamedTuple):
    sheets: list[Sheet]
    bookmarks: list[Bookmark]

    def spans(self) -> dict[str, list[int]]:
        """By anchor: where the sheets of each insert are."""
        spans: dict[str, list[int]] = {}
        for at, sheet in enumerate(self.sheets):
            if sheet.insert:
                spans.setdefault(sheet.insert.anchor, []).append(at)
        return spans


def front_matter(job: Bind, chosen: Mapping[str, list[int]], letter: bytes | None) -> Layout:
    """The forms and the letter."""
    sheets, bookmarks = [], []
    for insert in (one for one in job.inserts if one.role != "exhibit" and chosen[one.anchor]):
        sheets += (own := _sheets_of(insert, chosen))
        bookmarks.append(Bookmark(insert.stamp, own[0].page))
    if letter:
        with Pdf.open(BytesIO(letter)) as pdf:
            sheets += [Sheet(SourcePage(LETTER_PAGES, number), "Letter") for number in range(len(pdf.pages))]
            headings = _bookmarks_of(pdf, LETTER_PAGES)
            first = SourcePage(LETTER_PAGES, 0)
            bookmarks += headings if len(headings) == 1 else [Bookmark("Letter", first, headings)]
            _save(pdf, LETTER_PAGES)
    return Layout(sheets, bookmarks)


def lay_out(job: Bind, html: str, front: Layout, chosen: Mapping[str, list[int]]) -> Layout:
    """Sets the index, the cover sheets and the closing pages, and puts each exhibit behind its cover."""
    document = Document(html, title=job.title, images={}, paper="letter", page_numbers=False)
    sheets = list(front.sheets)
    with Pdf.open(BytesIO(write_pdf(document))) as pdf:
        exhibits = (one for one in job.inserts if one.role == "exhibit")
        covers = {found[0]: one for one in exhibits if (found := destination_of(pdf, String(one.anchor)))}
        for number in range(len(pdf.pages)):
            if insert := covers.get(number):
                sheets += [Sheet(SourcePage(OWN, number), insert.stamp, insert), *_sheets_of(insert, chosen)]
            elif number > min(covers, default=number):  # A title so long that its cover sheet runs on.
                sheets.append(Sheet(SourcePage(OWN, number), sheets[-1].holder))
            else:
                sheets.append(Sheet(SourcePage(OWN, number), "Index of exhibits"))
        closing = [SourcePage(OWN, page.index) for page in add_listing(pdf, job.closing_heading, job.closing)]
        sheets += [Sheet(page, job.closing_heading) for page in closing]
        bookmarks = [
            *front.bookmarks,
            *_bookmarks_of(pdf, OWN),
            *(Bookmark(job.closing_heading, p) for p in closing[:1]),
        ]
        _save(pdf, OWN)
    return Layout(sheets, bookmarks)


def _sheets_of(insert: InsertLabel, chosen: Mapping[str, list[int]]) -> list[Sheet]:
    numbered = enumerate(chosen[insert.anchor], 1)
    return [Sheet(SourcePage(insert.anchor, number), insert.stamp, insert, place) for place, number in numbered]


def _bookmarks_of(pdf: Pdf, source: str) -> list[Bookmark]:
    def read(items: Sequence[OutlineItem]) -> Iterator[Bookmark]:
        for item in items:
            given = item.obj and (item.obj.get("/Dest") or item.obj.A.D)
            if found := destination_of(pdf, given):
                yield Bookmark(item.title, SourcePage(source, found[0]), list(read(item.children)))

    return list(read(pdf.open_outline().root))


def _save(pdf: Pdf, source: str) -> None:
    detach_links(pdf, source, moved={})
    pdf.save(source)
