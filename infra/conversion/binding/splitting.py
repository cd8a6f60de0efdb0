"""Where a packet is cut into parts, and the page that opens each."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby
from pathlib import Path

from attestary.commands.ports.conversion import PAGE_BREAK
from attestary.domain.errors import Unprocessable
from attestary.infra.conversion.binding.assembly import Part
from attestary.infra.conversion.binding.layout import OWN, Sheet
from attestary.infra.conversion.binding.links import SourcePage
from attestary.infra.conversion.binding.weights import Weights, weigh_pages
from attestary.infra.conversion.exports.document import Document
from attestary.infra.conversion.exports.pdf import write_pdf
from attestary.infra.conversion.jobs import Bind

_OPENINGS = "part-openings"
_ADDED_TO_A_SHEET = 700  # In bytes: its stamp and its bookmark.
_MOST_LINES, _LONGEST_LINE = 16, 120  # So that what opens a part is one page.


class Cutter:
    def __init__(self, job: Bind) -> None:
        self._job = job
        self._weights: dict[str, list[Weights]] = {}

    def cut(self, sheets: Sequence[Sheet], room: int) -> list[range]:
        """An exhibit that fits in a part is never cut. A larger one starts a part, and is cut between its pages."""
        self._weights.pop(OWN, None)  # They are set anew each time.
        starts, held = [0], Weights()
        for _, group in groupby(range(len(sheets)), key=lambda at: sheets[at].holder):
            places = list(group)
            whole = self._weigh(sheets, places)
            if held and _total(held | whole) > room:
                starts.append(places[0])
                held = {}
            for at in places:
                page = self._weigh(sheets, [at])
                if _total(page) > room:
                    raise self._too_large(sheets[at], _total(page))
                if _total(held | page) > room:
                    starts.append(at)
                    held = {}
                held |= page
        return [range(start, end) for start, end in zip(starts, [*starts[1:], len(sheets)], strict=True)]

    def _weigh(self, sheets: Sequence[Sheet], places: Sequence[int]) -> Weights:
        weights: Weights = {}
        for at in places:
            source, number = sheets[at].page
            if source not in self._weights:
                self._weights[source] = weigh_pages(source)
            weights |= self._weights[source][number] | {("", at): _ADDED_TO_A_SHEET}
        return weights

    def _too_large(self, sheet: Sheet, size: int) -> Unprocessable:
        what = f"{sheet.insert.name}: page {sheet.place}" if sheet.insert and sheet.place else f"{sheet.holder}: a page"
        advice = "`recompress` did not shrink it enough. Scan it again" if self._job.recompress else "Try `recompress`"
        message = (
            f"{what} alone takes {size:,} bytes, and with a part's first page it does not fit in "
            f"{self._job.largest_part:,}. {advice}, or allow larger parts."
        )
        return Unprocessable("page_too_large", message)


def parts_of(sheets: Sequence[Sheet], cuts: Sequence[range], title: str) -> list[Part]:
    """Sets the page that opens each."""
    parts, pages, digits = [], [], len(str(len(cuts)))
    for number, cut in enumerate(cuts, 1):
        name = f"Part {number} of {len(cuts)}"
        held = list(_contents(sheets, cut))
        if len(held) > _MOST_LINES:
            held[_MOST_LINES - 2 : -1] = ["and all that follows, up to"]
        lines = [title, f"Pages {cut.start + 1} to {cut.stop} of {len(sheets)}. This part holds:", "", *held]
        shown = "<br>".join(escape(line[:_LONGEST_LINE]) for line in lines)
        pages.append(
            f'{"<p></p>" * 3}<h1 style="text-align: center">{name}</h1><p style="text-align: center">{shown}</p>'
        )
        file = f"Part {number:0{digits}} of {len(cuts)}.pdf"
        parts.append(Part(file, f"{title}: {name}", sheets=cut, opening=SourcePage(_OPENINGS, number - 1)))
    document = Document(PAGE_BREAK.join(pages), title="", images={}, paper="letter", page_numbers=False)
    Path(_OPENINGS).write_bytes(write_pdf(document))
    return parts


def _contents(sheets: Sequence[Sheet], cut: range) -> Iterator[str]:
    for holder, group in groupby((sheets[at] for at in cut), key=lambda sheet: sheet.holder):
        here, whole = list(group), [sheet for sheet in sheets if sheet.holder == holder]
        if len(here) == len(whole):
            yield holder
        elif here[-1].place:
            yield f"{holder}, pages {here[0].place or 1} to {here[-1].place} of {max(one.place for one in whole)}"
        else:
            yield f"{holder}, {'cover sheet' if here[0].insert else 'in part'}"


def _total(weights: Weights) -> int:
    return sum(weights.values())
