"""Runs Tesseract on a picture, whichever way up that is."""

import re
import shutil
import subprocess
from io import BytesIO
from statistics import median
from typing import NamedTuple

from lxml import etree
from PIL import Image

from attestary.domain.errors import Unavailable
from attestary.infra.docx.markup import Element

LONGEST_SIDE = 3500  # A page at 300 dots an inch. More only takes longer.
DOUBTFUL, NONSENSE = 75, 35  # Of Tesseract's confidence in the median word.

_SHORTEST_SIDE = 1600  # Tesseract misreads small type, as in a screenshot.
_FEW_LETTERS = 600


class SeenWord(NamedTuple):
    text: str
    confidence: float


class SeenLine(NamedTuple):
    words: list[SeenWord]
    size: float
    opens_paragraph: bool

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)


class Tesseract:
    def __init__(self, languages: str) -> None:
        program = shutil.which("tesseract")
        if not program:
            message = "Reading a picture or a scanned page needs Tesseract. Install it (on Debian, tesseract-ocr)."
            raise Unavailable("tesseract_missing", message)
        listing = subprocess.run([program, "--list-langs"], stdin=subprocess.DEVNULL, capture_output=True, text=True)
        installed = listing.stdout.split()
        if absent := [language for language in languages.split("+") if language not in installed]:
            message = f"Tesseract has no data for {absent[0]}. Install it (on Debian, tesseract-ocr-{absent[0]})."
            raise Unavailable("tesseract_missing", message)
        # Mode 1 also finds out which way up the page is.
        self._command = [program, "-", "-", "-l", languages, "--psm", "1" if "osd" in installed else "3"]

    def read(self, image: Image.Image) -> tuple[float, list[SeenLine]]:
        """With its confidence in the median word."""
        image = _prepared(image)
        confidence, lines = self._recognise(image)
        # On a page of few words, Tesseract cannot tell which way is up.
        for angle in (180, 90, 270) if 0 < sum(len(line.text) for line in lines) < _FEW_LETTERS else ():
            if confidence < DOUBTFUL and (turned := self._recognise(image.rotate(angle, expand=True)))[0] >= DOUBTFUL:
                confidence, lines = turned
        return confidence, lines

    def _recognise(self, image: Image.Image) -> tuple[float, list[SeenLine]]:
        image.save(saved := BytesIO(), "PNG", compress_level=1)
        command = [*self._command, "-c", "tessedit_create_hocr=1"]
        run = subprocess.run(command, input=saved.getvalue(), capture_output=True, check=True)
        root = etree.fromstring(run.stdout, etree.XMLParser(resolve_entities=False, no_network=True))
        lines = [
            SeenLine(words, _property(line, "x_size"), opens_paragraph=not at)
            for paragraph in root.iterfind(".//*[@class='ocr_par']")
            for at, line in enumerate(paragraph)
            if (words := _words_of(line))
        ]
        every_word = root.iterfind(".//*[@class='ocrx_word']")
        return median([_property(word, "x_wconf") for word in every_word] or [0]), lines


def _words_of(line: Element) -> list[SeenWord]:
    return [SeenWord(text, _property(word, "x_wconf")) for word in line for text in "".join(word.itertext()).split()]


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
