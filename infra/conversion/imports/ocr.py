"""The text in a picture, as the lines of an import."""

from itertools import pairwise
from statistics import median

from PIL import Image

from attestary.domain.errors import TooLarge
from attestary.infra.conversion.content.blocks import Text
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.lines import Line
from attestary.infra.conversion.imports.tesseract import DOUBTFUL, NONSENSE, Tesseract

MOST_PAGES = 50

_SHORT_LINE = 35  # In characters.
_LARGER = 1.35  # Sizes are estimates, so only a clear difference counts.


class Ocr:
    def __init__(self, languages: str, pages: int, draft: Draft) -> None:
        self._tesseract = Tesseract(languages)
        if pages > MOST_PAGES:
            raise TooLarge("too_many_pages", f"The file has {pages} scanned pages, and {MOST_PAGES} is the limit.")
        self._draft = draft
        draft.metadata["ocrPages"] = pages
        draft.warnings.append("Text was read by OCR. Check names and numbers against the original.")

    def read(self, image: Image.Image, page: int, size: float = 12) -> list[Line]:
        """`size` is given to the body's type. A photograph or handwriting gives no lines, rather than nonsense."""
        confidence, seen = self._tesseract.read(image)
        lines = [Line([Text(line.text)], line.size, opens=line.opens_paragraph) for line in seen]
        if lines and confidence < DOUBTFUL:
            self._draft.warnings.append(f"Page {page} was hard to read. It may be blurred, or in another language.")
        return _regularised(lines, size) if lines and confidence >= NONSENSE else []


def _regularised(lines: list[Line], size: float) -> list[Line]:
    """Tesseract takes an address, or the rows of a table, for one paragraph."""
    usual_size = median(line.size for line in lines for _ in line.text)
    short = max(0.75 * median(len(line.text) for line in lines for _ in line.text), _SHORT_LINE)
    for line in lines:
        line.size = size * (1.5 if line.size > _LARGER * usual_size else 1)
    for last, line in pairwise(lines):
        is_broken_off = len(last.text) < short and last.size == size and not line.text[0].islower()
        line.opens = line.opens or line.size != last.size or is_broken_off
    return lines
