"""A document made ready for its pages, in whichever format. Lengths are in points."""

from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import quote, unquote

from msgspec.structs import asdict

from attestary.commands.ports.conversion import Paper
from attestary.domain.documents.page_layout import PageHeader, PageLayout
from attestary.infra.conversion.content.addresses import absolute_address
from attestary.infra.conversion.content.blocks import (
    Block,
    Marks,
    PageBreak,
    Picture,
    Text,
    anchors_in,
    paragraphs_in,
    text_of,
)
from attestary.infra.conversion.content.characters import printable
from attestary.infra.conversion.content.from_html import blocks_of, content_of
from attestary.infra.conversion.exports.flattening import flattened
from attestary.infra.conversion.pictures import Bitmap, data_of, read_bitmap

MARGIN = 72
INDENT = 24
TEXT_SIZE = 12
HEADING_SIZES = (18, 15, 13, 12, 12, 12)
LINK_COLOUR = "1A4E9E"
LINE_COLOUR = "999999"
SHADE = "F0F0F0"

_PAPERS = {"letter": (612.0, 792.0), "a4": (595.3, 841.9), "legal": (612.0, 1008.0)}
_POINTS_PER_MILLIMETRE = 72 / 25.4
_POINTS_PER_PIXEL = 0.75


class Sides(NamedTuple):
    top: float
    bottom: float
    left: float
    right: float


class Document:
    def __init__(self, html: str, title: str, images: Mapping[str, bytes], paper: Paper, page_numbers: bool) -> None:
        self.title = " ".join(printable(title).split())
        self.page_numbers = page_numbers
        self.width, self.height = _PAPERS[paper]
        self.margins = Sides(MARGIN, MARGIN, MARGIN, MARGIN)
        self.header = self.footer = ""
        self.blocks = _without_blank_pages(flattened(blocks_of(content_of(html).nodes)))
        self.bitmaps: dict[str, Bitmap] = {}
        self._anchors = set(anchors_in(self.blocks))
        for paragraph in paragraphs_in(self.blocks):
            paragraph.inlines = [self._found(i, images) if isinstance(i, Picture) else i for i in paragraph.inlines]

    def lay_out(self, layout: PageLayout) -> None:
        width, height = _PAPERS[layout.page_size]
        self.width, self.height = (width, height) if layout.orientation == "portrait" else (height, width)
        self.margins = Sides(**{side: size * _POINTS_PER_MILLIMETRE for side, size in asdict(layout.margins).items()})
        self.header, self.footer = _one_line_of(layout.header), _one_line_of(layout.footer)
        self.page_numbers = layout.footer.enabled and layout.footer.show_page_numbers

    @property
    def text_width(self) -> float:
        return self.width - self.margins.left - self.margins.right

    def anchor_of(self, href: str) -> str | None:
        names = (href[1:], unquote(href[1:])) if href.startswith("#") else ()
        return next((name for name in names if name in self._anchors), None)

    def size_of(self, picture: Picture, room: float) -> tuple[float, float]:
        """As large as it asks to be, or as fits."""
        bitmap = self.bitmaps[picture.src]
        shape = bitmap.width / bitmap.height
        tallest = self.height - self.margins.top - self.margins.bottom - 5 * TEXT_SIZE
        asked = room * picture.percent / 100 or (picture.width or bitmap.width) * _POINTS_PER_PIXEL
        width = min(asked, room, tallest * shape)
        return max(width, 0.5), max(width / shape, 0.5)

    def _found(self, picture: Picture, images: Mapping[str, bytes]) -> Picture | Text:
        if picture.src not in self.bitmaps:
            data = images.get(picture.src) or data_of(picture.src)
            if not (data and (bitmap := read_bitmap(data))):
                note = f"[Image not included: {picture.alt}]" if picture.alt else "[Image not included]"
                return Text(note, Marks(italic=True, href=absolute_address(picture.src)))
            self.bitmaps[picture.src] = bitmap
        return picture


def outside_address(href: str) -> str | None:
    """In ASCII, as PDF and Word want it. None for a relative one, which would lead to the reader's own disk."""
    address = href and absolute_address(href)
    return quote(address, safe="%/:?#[]@!$&'()*+,;=") if address else None


def _one_line_of(band: PageHeader) -> str:
    words = text_of(blocks_of(content_of(band.content).nodes)) if band.enabled else ""
    return " ".join(printable(words).split())


def _without_blank_pages(blocks: list[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in blocks:
        if not isinstance(block, PageBreak) or (kept and not isinstance(kept[-1], PageBreak)):
            kept.append(block)
    return kept[:-1] if kept and isinstance(kept[-1], PageBreak) else kept
