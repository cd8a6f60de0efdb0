"""Text drawn straight onto pages, in fonts that every reader has."""

from collections.abc import Sequence
from zlib import compress

from pikepdf import Array, Dictionary, Matrix, Name, Page, Pdf, Rectangle

from attestary.infra.conversion.binding.converted import LETTER
from attestary.infra.conversion.binding.links import annotations_of

LINES_ON_A_PAGE = 76
_COURIER_WIDTH = 0.6
_STAMP_SIZE, _LISTING_SIZE, _LEADING = 9, 7, 8.4
_FOOT = 32  # The room that a stamp needs.
_POINT_LISTS = ("/Rect", "/QuadPoints", "/Vertices", "/L", "/CL")


class _Foot:
    """The foot of a page as it is seen, however the page is turned or cropped."""

    def __init__(self, page: Page) -> None:
        media, crop = _ordered(page.mediabox), _ordered(page.cropbox)
        box = media & crop
        self.box = box = box if box.width > 0 and box.height > 0 else media
        turns = int(page.obj.get("/Rotate", 0)) // 90 % 4
        # The corner that is seen at the bottom left, and the direction that is seen as rightwards.
        x, y = [box.lower_left, box.lower_right, box.upper_right, box.upper_left][turns]
        cos, sin = [(1, 0), (0, 1), (-1, 0), (0, -1)][turns]
        self.from_seen = Matrix(cos, sin, -sin, cos, x, y)
        self.width, self.height = (box.height, box.width) if turns % 2 else (box.width, box.height)
        # Some scanners make a page as large as its pixels, and a receipt is narrower than a stamp.
        shorter = min(box.width, box.height)
        self.scale = shorter / LETTER[0] if shorter > LETTER[0] else min(shorter / 320, 1)


def make_room(pdf: Pdf, page: Page) -> Matrix:
    """Shrinks all that the page shows, away from its foot, and tells how it moved. The paper keeps its size."""
    foot = _Foot(page)
    room = _FOOT * foot.scale
    share = 1 - room / foot.height
    move = foot.from_seen.inverse() @ Matrix(share, 0, 0, share, foot.width * (1 - share) / 2, room) @ foot.from_seen
    contents = page.obj.get("/Contents", Array())
    streams = contents.as_list() if isinstance(contents, Array) else [contents]
    # As a form, it takes its patterns along, and what was cropped off stays hidden.
    original = pdf.make_stream(
        compress(b"\n".join(stream.read_bytes() for stream in streams), 3),
        Filter=Name.FlateDecode,
        Type=Name.XObject,
        Subtype=Name.Form,
        BBox=foot.box.as_array(),
        Resources=page.obj.get("/Resources", Dictionary()),
    )
    page.obj.Resources = Dictionary(XObject=Dictionary(Original=original))
    page.obj.Contents = pdf.make_stream(b"q %b cm /Original Do Q" % move.encode())
    for annotation in annotations_of(page):
        lists = [annotation.get(key) for key in _POINT_LISTS] + list(annotation.get("/InkList", Array()).as_list())
        for points in lists:
            if isinstance(points, Array):
                _move_points(points, move)
    return move


def stamp(pdf: Pdf, page: Page, text: str) -> None:
    foot = _Foot(page)
    place = Matrix(foot.scale, 0, 0, foot.scale, foot.width, 0) @ foot.from_seen
    start = -28 - len(text) * _STAMP_SIZE * _COURIER_WIDTH
    font = _font(page, "Courier-Bold")
    page.contents_add(pdf.make_stream(b"q\n"), prepend=True)
    drawing = f"0 g BT {font} {_STAMP_SIZE} Tf {start:.1f} 18 Td {_string(text)} Tj ET"
    page.contents_add(pdf.make_stream(b"\nQ q %b cm %b Q" % (place.encode(), drawing.encode())))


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


def _ordered(box: Array) -> Rectangle:
    """A box may name its corners in any order."""
    x1, y1, x2, y2 = map(float, box.as_list())
    return Rectangle(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))


def _move_points(points: Array, move: Matrix) -> None:
    for at in range(0, len(points) - 1, 2):
        points[at], points[at + 1] = move.transform((float(points[at]), float(points[at + 1])))


def _font(page: Page, name: str) -> str:
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name(f"/{name}"), Encoding=Name.WinAnsiEncoding)
    return str(page.add_resource(font, Name.Font, Name(f"/Packet{name}")))


def _string(text: str) -> str:
    return f"<{text.encode('cp1252', 'replace').hex()}>"
