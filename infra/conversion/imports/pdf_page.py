"""What PDFium finds on a page: letters, ruled lines and pictures, placed as a reader sees them."""

import ctypes
import re
from collections.abc import Iterator
from math import hypot
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from msgspec.structs import replace
from pypdfium2 import raw

from attestary.infra.conversion.content.blocks import Marks

Box = tuple[float, float, float, float]  # Left, top, right and bottom, from the top left corner.

_BOLD = re.compile(r"(?i)bold|black|heavy|demi|-medi(?!um)|cmbx")
_ITALIC = re.compile(r"(?i)ital|oblique|cmti")
_LINE_END_HYPHENS = (0x2, 0xAD, 0xFFFE)
_PLAIN = {0: "", ord("\r"): "", 0x2: "-\n", 0xFFFE: "-\n"}  # PDFium joins the lines at such a hyphen.


class Letter(NamedTuple):
    text: str
    left: float
    right: float
    baseline: float
    size: float
    marks: Marks
    is_level: bool  # Not turned, as a watermark is.

    def lies_in(self, box: Box) -> bool:
        return box[0] <= (self.left + self.right) / 2 < box[2] and box[1] <= self.baseline - self.size / 3 < box[3]


class Page:
    def __init__(self, document: Any, index: int) -> None:
        self._document, self.source = document, document[index]
        self.width, self.height = self.source.get_size()
        self._rotation, self._bounds = self.source.get_rotation(), self.source.get_bbox()
        self._text = self.source.get_textpage()

    def close(self) -> None:
        self._text.close()
        self.source.close()

    def text(self) -> str:
        """In the order in which it was drawn, a line to a line."""
        return str(self._text.get_text_range()).translate(_PLAIN)

    def picture_share(self) -> float:
        """How much of the page its pictures cover."""
        covered = sum((right - left) * (bottom - top) for _, (left, top, right, bottom) in self.pictures())
        return float(covered / max(self.width * self.height, 1))

    def text_share(self) -> float:
        """How much of the page its level letters cover."""
        covered = sum(abs(letter.right - letter.left) * letter.size for letter in self.letters() if letter.is_level)
        return float(covered / max(self.width * self.height, 1))

    def has_ocr_text(self) -> bool:
        """OCR programs lay the words of a scan over it, in letters that are not drawn."""
        modes = map(raw.FPDFTextObj_GetTextRenderMode, self.source.get_objects([raw.FPDF_PAGEOBJ_TEXT]))
        return raw.FPDF_TEXTRENDERMODE_INVISIBLE in modes

    def needs_ocr(self) -> bool:
        """A scan may bear a stamp of real text, and some fonts do not say which letters they draw."""
        count = self._text.count_chars()
        sample = range(0, count, count // 100 + 1)
        if 3 * sum(raw.FPDFText_HasUnicodeMapError(self._text, at) == 1 for at in sample) > len(sample):
            return True
        if count > 300:
            return False
        is_drawn = raw.FPDFPage_CountObjects(self.source) > 0
        return self.picture_share() > 0.6 or (is_drawn and not self._text.get_text_range().strip())

    def letters(self) -> Iterator[Letter]:
        """In the order in which they were drawn, which is nearly always the order of reading."""
        text, links = self._text.raw, list(self._links())
        fonts: dict[int | None, tuple[float, Marks, bool]] = {}
        x, y, box = ctypes.c_double(), ctypes.c_double(), raw.FS_RECTF()
        last, space = None, ""
        for at, character in self._characters():
            if character.isspace():
                space += character
                continue
            owner = ctypes.cast(raw.FPDFText_GetTextObject(text, at), ctypes.c_void_p).value
            size, marks, is_level = fonts.get(owner) or fonts.setdefault(owner, self._font(at))
            raw.FPDFText_GetCharOrigin(text, at, x, y)
            raw.FPDFText_GetLooseCharBox(text, at, box)
            left, _, right, _ = self.box(box.left, box.bottom, box.right, box.top)
            _, baseline = self.point(x.value, y.value)
            letter = Letter(
                character, left=left, right=right, baseline=baseline, size=size, marks=marks, is_level=is_level
            )
            if href := next((href for area, href in links if letter.lies_in(area)), None):
                letter = letter._replace(marks=replace(letter.marks, href=href))
            # PDFium sees a new line wherever the baseline shifts, as it does after a superscript.
            if last and space and (space.strip("\r\n") or abs(letter.left - last.right) > 0.15 * letter.size):
                yield last._replace(text=" ")
            yield letter
            last, space = letter, ""

    def pictures(self) -> Iterator[tuple[Any, Box]]:
        for picture in self.source.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
            yield picture, self.box(*_placement(picture).on_rect(0, 0, 1, 1))

    def strokes(self) -> Iterator[Box]:
        """The straight pieces of every path."""
        x, y = ctypes.c_float(), ctypes.c_float()
        for path in self.source.get_objects([raw.FPDF_PAGEOBJ_PATH]):
            matrix, last = _placement(path), (0.0, 0.0)
            for at in range(raw.FPDFPath_CountSegments(path)):
                segment = raw.FPDFPath_GetPathSegment(path, at)
                raw.FPDFPathSegment_GetPoint(segment, x, y)
                point = matrix.on_point(x.value, y.value)
                if raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_LINETO:
                    yield self.box(*last, *point)
                last = point

    def point(self, x: float, y: float) -> tuple[float, float]:
        left, bottom, right, top = self._bounds
        if self._rotation == 0:
            return x - left, top - y
        return {90: (y - bottom, x - left), 180: (right - x, y - bottom), 270: (top - y, right - x)}[self._rotation]

    def box(self, *corners: float) -> Box:
        (x0, y0), (x1, y1) = self.point(*corners[:2]), self.point(*corners[2:])
        return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)

    def _characters(self) -> Iterator[tuple[int, str]]:
        high = 0
        for at in range(self._text.count_chars()):
            code = raw.FPDFText_GetUnicode(self._text.raw, at)
            if 0xD800 <= code < 0xDC00:
                high = code
            elif 0xDC00 <= code < 0xE000 and high:
                yield at, chr(0x10000 + ((high - 0xD800) << 10) + code - 0xDC00)
            elif 0 < code < 0x110000:
                yield at, "-" if code in _LINE_END_HYPHENS else chr(code)

    def _font(self, at: int) -> tuple[float, Marks, bool]:
        name, matrix = ctypes.create_string_buffer(256), raw.FS_MATRIX()
        raw.FPDFText_GetFontInfo(self._text, at, name, len(name), ctypes.c_int())
        raw.FPDFText_GetMatrix(self._text, at, matrix)
        font = name.value.decode("latin-1")
        size = abs(raw.FPDFText_GetFontSize(self._text, at)) * hypot(matrix.c, matrix.d)
        (x0, y0), (x1, y1) = self.point(0, 0), self.point(matrix.a, matrix.b)
        marks = Marks(bold=bool(_BOLD.search(font)), italic=bool(_ITALIC.search(font)))
        return max(round(2 * size) / 2, 0.5), marks, abs(y1 - y0) < 0.1 * abs(x1 - x0)

    def _links(self) -> Iterator[tuple[Box, str]]:
        position, link, area = ctypes.c_int(0), raw.FPDF_LINK(), raw.FS_RECTF()
        while raw.FPDFLink_Enumerate(self.source, position, ctypes.byref(link)):
            address = ctypes.create_string_buffer(4096)
            raw.FPDFAction_GetURIPath(self._document, raw.FPDFLink_GetAction(link), address, len(address))
            if address.value and raw.FPDFLink_GetAnnotRect(link, area):
                yield self.box(area.left, area.bottom, area.right, area.top), address.value.decode(errors="replace")


def _placement(item: Any) -> Any:
    """From an object's own space to the page's, through the forms that hold it."""
    matrix = pdfium.PdfMatrix()
    while item is not None:
        matrix, item = matrix.multiply(item.get_matrix()), item.container
    return matrix
