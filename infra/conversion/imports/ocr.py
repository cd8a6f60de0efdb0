"""The text in a picture, by Tesseract."""

import re
import shutil
import subprocess
from io import BytesIO
from itertools import pairwise
from statistics import median

from lxml import etree
from PIL import Image

from attestary.domain.errors import TooLarge, Unavailable
from attestary.infra.conversion.content.blocks import Text
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.lines import Line
from attestary.infra.docx.markup import Element

MOST_PAGES = 50
LONGEST_SIDE = 3500  # A page at 300 dots an inch. More only takes longer.

_SHORTEST_SIDE = 1600  # Tesseract misreads small type, as in a screenshot.
_SHORT_LINE = 35  # In characters.
_FEW_LETTERS = 600
_DOUBTFUL, _NONSENSE = 75, 35  # Of Tesseract's confidence in the median word.
_LARGER = 1.35  # Sizes are estimates, so only a clear difference counts.


class Ocr:
    def __init__(self, languages: str, pages: int, draft: Draft) -> None:
        program = shutil.which("tesseract")
        if not program:
            message = "Reading a picture or a scanned page needs Tesseract. Install it (on Debian, tesseract-ocr)."
            raise Unavailable("tesseract_missing", message)
        listing = subprocess.run([program, "--list-langs"], stdin=subprocess.DEVNULL, capture_output=True, text=True)
        installed = listing.stdout.split()
        if absent := [language for language in languages.split("+") if language not in installed]:
            message = f"Tesseract has no data for {absent[0]}. Install it (on Debian, tesseract-ocr-{absent[0]})."
            raise Unavailable("tesseract_missing", message)
        if pages > MOST_PAGES:
            raise TooLarge("too_many_pages", f"The file has {pages} scanned pages, and {MOST_PAGES} is the limit.")
        # Mode 1 also finds out which way up the page is.
        self._command = [program, "-", "-", "-l", languages, "--psm", "1" if "osd" in installed else "3"]
        self._draft = draft
        draft.metadata["ocrPages"] = pages
        draft.warnings.append("Text was read by OCR. Check names and numbers against the original.")

    def read(self, image: Image.Image, page: int, size: float = 12) -> list[Line]:
        """`size` is given to the body's type. A photograph or handwriting gives no lines, rather than nonsense."""
        image = _prepared(image)
        confidence, lines = self._recognise(image)
        # On a page of few words, Tesseract cannot tell which way is up.
        for angle in (180, 90, 270) if 0 < sum(len(line.text) for line in lines) < _FEW_LETTERS else ():
            if confidence < _DOUBTFUL and (turned := self._recognise(image.rotate(angle, expand=True)))[0] >= _DOUBTFUL:
                confidence, lines = turned
        if lines and confidence < _DOUBTFUL:
            self._draft.warnings.append(f"Page {page} was hard to read. It may be blurred, or in another language.")
        return _regularised(lines, size) if lines and confidence >= _NONSENSE else []

    def _recognise(self, image: Image.Image) -> tuple[float, list[Line]]:
        image.save(saved := BytesIO(), "PNG", compress_level=1)
        command = [*self._command, "-c", "tessedit_create_hocr=1"]
        run = subprocess.run(command, input=saved.getvalue(), capture_output=True, check=True)
        root = etree.fromstring(run.stdout, etree.XMLParser(resolve_entities=False, no_network=True))
        lines = [
            Line([Text(text)], _property(line, "x_size"), opens=not at)
            for paragraph in root.iterfind(".//*[@class='ocr_par']")
            for at, line in enumerate(paragraph)
            if (text := " ".join("".join(line.itertext()).split()))
        ]
        words = root.iterfind(".//*[@class='ocrx_word']")
        return median([_property(word, "x_wconf") for word in words] or [0]), lines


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


def _prepared(image: Image.Image) -> Image.Image:
    if image.mode == "RGBA":
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
    image, side = image.convert("L"), max(image.size)
    # A long strip, such as a receipt, is judged by its area.
    scale = (
        2 if side < _SHORTEST_SIDE else min(LONGEST_SIDE / (image.width * image.height * 1.4) ** 0.5, 1, 30_000 / side)
    )
    size = (max(round(image.width * scale), 1), max(round(image.height * scale), 1))
    return image if scale == 1 else image.resize(size, Image.Resampling.LANCZOS)


def _property(element: Element, name: str) -> float:
    found = re.search(rf"{name} ([\d.]+)", element.get("title", ""))
    return float(found[1]) if found else 0
