"""Text drawn straight onto pages, in fonts that every reader has."""

from collections.abc import Sequence

from pikepdf import Dictionary, Name, Page, Pdf, Rectangle

from attestary.infra.conversion.binding.inserts import LETTER

LINES_ON_A_PAGE = 76
_COURIER_WIDTH = 0.6
_STAMP_SIZE, _LISTING_SIZE, _LEADING = 9, 7, 8.4


def stamp(pdf: Pdf, page: Page, text: str) -> None:
    """At the foot of the page as it is seen, however the page is turned or cropped."""
    media, crop = Rectangle(page.mediabox), Rectangle(page.cropbox)
    left, right = max(media.llx, crop.llx), min(media.urx, crop.urx)
    bottom, top = max(media.lly, crop.lly), min(media.ury, crop.ury)
    turns = int(page.obj.get("/Rotate", 0)) // 90 % 4
    # The corner that is seen at the bottom right, and the direction that is seen as rightwards.
    x, y, cos, sin = [(right, bottom, 1, 0), (right, top, 0, 1), (left, top, -1, 0), (left, bottom, 0, -1)][turns]
    scale = max(1.0, min(right - left, top - bottom) / LETTER[0])  # Some scanners make a page as large as its pixels.
    place = " ".join(f"{value:.3f}" for value in (cos * scale, sin * scale, -sin * scale, cos * scale, x, y))
    start = -28 - len(text) * _STAMP_SIZE * _COURIER_WIDTH
    font = _font(page, "Courier-Bold")
    page.contents_add(pdf.make_stream(b"q\n"), prepend=True)
    drawing = f"\nQ q {place} cm 0 g BT {font} {_STAMP_SIZE} Tf {start:.1f} 18 Td {_string(text)} Tj ET Q"
    page.contents_add(pdf.make_stream(drawing.encode()))


def add_listing(pdf: Pdf, heading: str, lines: Sequence[str]) -> list[Page]:
    """A long listing is cut from its end, so that its last lines stay together on the last page."""
    pages = []
    for end in reversed(range(len(lines), 0, -LINES_ON_A_PAGE)):
        page = pdf.add_blank_page(page_size=LETTER)
        shown = " ".join(f"{_string(line)} Tj T*" for line in lines[max(0, end - LINES_ON_A_PAGE) : end])
        title = f"{_font(page, 'Times-Bold')} 18 Tf 40 728 Td {_string(heading)} Tj"
        listing = f"{_font(page, 'Courier')} {_LISTING_SIZE} Tf {_LEADING} TL 0 -28 Td {shown}"
        page.obj.Contents = pdf.make_stream(f"BT {title} {listing} ET".encode())
        pages.append(page)
    return pages


def _font(page: Page, name: str) -> str:
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name(f"/{name}"), Encoding=Name.WinAnsiEncoding)
    return str(page.add_resource(font, Name.Font, Name(f"/Packet{name}")))


def _string(text: str) -> str:
    return f"<{text.encode('cp1252', 'replace').hex()}>"
