"""Between the editor's HTML and the files that people send and receive.

The HTML is what Tiptap's StarterKit, Link, Image, Table, Underline, Highlight, Subscript, Superscript and TextAlign
write. An export also follows `id`s, links to `#id`, and `PAGE_BREAK`.
"""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import IO, Literal, NamedTuple, Protocol

from msgspec import Struct

from attestary.domain.cases.flaws import FileFault
from attestary.domain.documents.page_layout import PageLayout

MAX_IMPORT_BYTES = 50 * 1024 * 1024
MAX_HTML_CHARACTERS = 50_000_000  # With its data: URIs.
PAGE_BREAK = '<div data-type="page-break"></div>'
NO_IMAGES: Mapping[str, bytes] = MappingProxyType({})
PAGE_LINK = "https://packet.invalid/"  # No such host can exist. Binding turns these into links between pages.
PART_OF = "part-of-"

InsertRole = Literal["form", "letter", "exhibit"]
Paper = Literal["letter", "a4"]


class Image(Struct, frozen=True):
    data: bytes
    media_type: str  # PNG or JPEG.


class Imported(Struct, frozen=True):
    html: str  # The `src` of each image is its key in `images`, or a web address that the file gave.
    title: str
    format: str  # Told from the content, as an extension: "docx", "pdf", "jpg".
    metadata: dict[str, str | int | bool]  # Always "tool" and "headingsDetected". See docs/import-export.md.
    warnings: list[str]
    images: dict[str, Image]

    def html_with(self, address_of: Callable[[Image], str]) -> str:
        """With each image at the address that you give it, which must need no escaping."""
        html = self.html
        for name, image in self.images.items():
            html = html.replace(f'<img src="{name}"', f'<img src="{address_of(image)}"')
        return html


class Inspection(Struct, frozen=True):
    page_count: int | None = None
    faults: tuple[FileFault, ...] = ()


class Insert(NamedTuple):
    """A file to bind. An exhibit follows the page that has a heading with the id `anchor`, and the others go first."""

    anchor: str
    stamp: str  # A form is not stamped, and has this only as its bookmark.
    name: str  # For an error.
    read: Callable[[], bytes] | None
    filename: str = ""
    role: InsertRole = "exhibit"
    pages: Sequence[int] = ()  # From 1. None chosen means all.
    turns: Mapping[int, int] = MappingProxyType({})  # Degrees clockwise, by the file's page.


class HtmlLetter(Struct, frozen=True):
    html: str
    images: dict[str, bytes]  # By `src`.
    anchors: dict[str, str]  # Where a citation of each label leads.


class Line(NamedTuple):
    text: str
    level: int = 0  # Of a heading, from 1.


def page_link(anchor: str, page: int = 0) -> str:
    """The address of a page within an insert. 0 is its cover sheet."""
    return f"{PAGE_LINK}{anchor}/{page}"


class Converter(Protocol):
    """Each call blocks, maybe for seconds, so make it outside any transaction.

    Raises `Malformed` for input that cannot be read, `TooLarge` past a stated limit, `Unprocessable` when the time or
    the memory runs out, and `Unavailable` when a program or font is absent or too many calls are waiting.
    """

    def export_pdf(
        self,
        html: str,
        title: str,
        images: Mapping[str, bytes] = NO_IMAGES,
        *,
        page_numbers: bool = True,
        paper: Paper = "letter",
        layout: PageLayout | None = None,
    ) -> bytes:
        """`images` is by `src`. Any other image, but for a data: URI, becomes a note that it is missing.

        The title goes into the file's properties, and is not printed. A `layout` overrides `paper` and `page_numbers`.
        """

    def export_docx(
        self,
        html: str,
        title: str,
        images: Mapping[str, bytes] = NO_IMAGES,
        *,
        page_numbers: bool = True,
        paper: Paper = "letter",
        layout: PageLayout | None = None,
    ) -> bytes: ...

    def import_file(self, data: bytes, filename: str) -> Imported:
        """The name's extension only tells the text formats apart. Pictures and scanned pages are read by OCR."""

    def inspect(self, data: bytes, filename: str) -> Inspection:
        """How the file would fare as an exhibit. It refuses nothing: what goes wrong is one of the faults."""

    def extend_docx(self, data: bytes, lines: Sequence[Line]) -> bytes:
        """The Word file with its tracked changes accepted, no comments, and the lines on a new page at its end."""

    def bind(
        self,
        html: str,
        title: str,
        token: str,
        inserts: Sequence[Insert],
        closing_heading: str,
        closing: Sequence[str],
        *,
        letter: HtmlLetter | None = None,
        largest_part: int | None = None,
        recompress: bool = False,
    ) -> IO[bytes]:
        """One PDF with stamped page numbers, which ends in a listing of `closing`. Its file is gone once it is closed.

        With `largest_part` it is a zip of PDFs, each of at most so many bytes. In the HTML, an anchor between two
        `token`s becomes the number of that anchor's page, and with `PART_OF` before it, of its parts.
        """
