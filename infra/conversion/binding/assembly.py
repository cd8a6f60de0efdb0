"""Some sheets of a layout, written as one PDF."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pikepdf import Dictionary, Name, OutlineItem, Page, Pdf

from attestary.infra.conversion.binding.layout import Bookmark, Layout
from attestary.infra.conversion.binding.links import Place, SourcePage, attach_links
from attestary.infra.conversion.binding.stamping import stamp


class Part(NamedTuple):
    file: str
    title: str
    sheets: range
    opening: SourcePage | None = None  # The page that says which part it is.


def write_parts(layout: Layout, parts: Sequence[Part]) -> None:
    """One at a time, so that the memory needed is that of the largest."""
    places: dict[SourcePage, Place] = {}
    for part in parts:
        for number, page in enumerate(_pages_of(layout, part)):
            places.setdefault(page, Place(part.file, number))
    by_place = {(one.insert.anchor, one.place): one.page for one in layout.sheets if one.insert}

    def page_of(anchor: str, place: int) -> SourcePage | None:
        """For a page that the exhibit lacks, its first."""
        return by_place.get((anchor, place)) or by_place.get((anchor, 0)) or by_place.get((anchor, 1))

    for part in parts:
        with _gathered(_pages_of(layout, part)) as pdf:
            for copy, at in zip(pdf.pages[bool(part.opening) :], part.sheets, strict=True):
                if text := layout.sheets[at].stamp(at + 1, len(layout.sheets)):
                    stamp(pdf, copy, text)
            attach_links(pdf, part.file, places, page_of)
            with pdf.open_outline() as outline:
                outline.root.extend(_outline(layout.bookmarks, part.file, places))
            if part.opening:  # So that a viewer counts pages as the stamps do.
                counted = Dictionary(S=Name.D, St=part.sheets.start + 1)
                pdf.Root.PageLabels = Dictionary(Nums=[0, Dictionary(S=Name.r), 1, counted])
            pdf.Root.PageMode, pdf.docinfo.Title = Name.UseOutlines, part.title
            pdf.save(part.file, min_version="1.7")


def _pages_of(layout: Layout, part: Part) -> list[SourcePage]:
    return [*filter(None, [part.opening]), *(layout.sheets[at].page for at in part.sheets)]


def _gathered(pages: Sequence[SourcePage]) -> Pdf:
    """Each source's pages are copied together, so that they go on sharing their fonts and fields."""
    pdf, wanted = Pdf.new(), defaultdict[str, list[int]](list)
    for source, number in pages:
        wanted[source].append(number)
    copies: dict[str, Iterator[Page]] = {}
    for source, numbers in wanted.items():
        with Pdf.open(source) as opened:
            pdf.add_pages_from(opened, numbers, outlines="ignore")
            if opened.acroform.exists and opened.acroform.needs_appearances and "/AcroForm" in pdf.Root:
                pdf.Root.AcroForm.NeedAppearances = True
        copies[source] = iter(pdf.pages[-len(numbers) :])
    ordered = [next(copies[source]) for source, _ in pages]
    for page in ordered:
        pdf.pages.remove(page)
    pdf.pages.extend(ordered)
    return pdf


def _outline(bookmarks: Sequence[Bookmark], file: str, places: Mapping[SourcePage, Place]) -> Iterator[OutlineItem]:
    """A heading whose page is in another part stays, if anything under it is here."""
    for title, page, children in bookmarks:
        inner, place = list(_outline(children, file, places)), places[page]
        if place.file == file or inner:
            item = OutlineItem(title, place.number if place.file == file else inner[0].destination)
            item.children.extend(inner)
            yield item
