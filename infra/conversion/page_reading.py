"""The text of each page of a file: its own where that is usable, and else by OCR."""

import time
from contextlib import closing
from functools import cache
from pathlib import Path
from subprocess import CalledProcessError

import pypdfium2 as pdfium

from attestary.domain.errors import Unavailable
from attestary.domain.files.page_text import PageRun, PageText
from attestary.infra.conversion.binding.inserts import turn_into_pdf
from attestary.infra.conversion.formats import damaged
from attestary.infra.conversion.imports.pdf_page import Page
from attestary.infra.conversion.imports.tesseract import DOUBTFUL, LONGEST_SIDE, Tesseract
from attestary.infra.conversion.jobs import ReadPages
from attestary.infra.conversion.straightening import straightened

MOST_PAGES_IN_A_RUN = 2000

_LARGE_PICTURES, _SCAN = 0.2, 0.6  # As shares of the page.
_FULL_TEXT = 800  # Characters. Fewer, on a scan, may be only a stamp or a header.
_OUTLINES = 100  # So many drawn things, beyond its letters, may be words that were turned into outlines.
_SURE_WORD = 90
_LONGEST_ASIDE, _WORDS_OF_A_TITLE = 4, range(4, 50)
_ILLEGIBLE = "OCR could not read it well. It may be a photograph, handwritten, blurred, or in another language."

_tesseract = cache(Tesseract)


def read_pages(job: ReadPages) -> PageRun:
    (path := Path("file")).write_bytes(job.data)
    page_count = turn_into_pdf(path, job.filename)
    try:
        document = pdfium.PdfDocument(path)
    except pdfium.PdfiumError:
        raise damaged("pdf") from None
    document.init_forms()
    title = ""
    pages, is_provisional, deadline = list[PageText](), False, time.monotonic() + job.seconds
    for index in range(job.first - 1, page_count)[:MOST_PAGES_IN_A_RUN]:
        try:
            with closing(document[index]) as source:
                # What was typed into a form, or on to the page, lies beside it until it is flattened into it.
                pdfium.raw.FPDFPage_Flatten(source, pdfium.raw.FLAT_NORMALDISPLAY)
            with closing(Page(document, index)) as page:
                try:
                    pages.append(_read(page, job.ocr_languages))
                    if job.finds_title and not index and pages[0].origin != "ocr":
                        title = _largest_phrase(page)
                except Unavailable as lack:
                    pages.append(PageText(page.text(), problem=lack.message))
                    is_provisional = True
        except (pdfium.PdfiumError, CalledProcessError):
            pages.append(PageText("", problem="The page is damaged."))
        if time.monotonic() >= deadline:
            break
    return PageRun(first=job.first, page_count=page_count, pages=pages, is_provisional=is_provisional, title=title)


def _largest_phrase(page: Page) -> str:
    """A journal's name or a drop capital may be larger than the title, and is shorter."""
    runs: list[tuple[float, list[str]]] = []
    aside: list[str] = []  # A few smaller letters, such as a subscript, do not end a run.
    for letter in (letter for letter in page.letters() if letter.is_level):
        if runs and abs(letter.size - runs[-1][0]) <= 0.5:
            runs[-1][1].extend([*aside, letter.text])
            aside = []
        elif runs and letter.size < runs[-1][0] and len(aside) < _LONGEST_ASIDE:
            aside.append(letter.text)
        else:
            runs.append((letter.size, [letter.text]))
            aside = []
    phrases = [(size, text) for size, letters in runs if len((text := "".join(letters)).split()) in _WORDS_OF_A_TITLE]
    largest = max((size for size, _ in phrases), default=0)
    return max((text for size, text in phrases if size >= 0.9 * largest), key=len, default="")


def _read(page: Page, languages: str) -> PageText:
    own, pictures = page.text(), page.picture_share()
    may_show_more = pictures >= _LARGE_PICTURES or pdfium.raw.FPDFPage_CountObjects(page.source) > len(own) + _OUTLINES
    if not page.needs_ocr() and (len(own) >= _FULL_TEXT or not may_show_more):
        return PageText(own, "scan" if pictures > _SCAN else "text")
    # A long strip is judged by its area, as Tesseract will judge it.
    scale = min(300 / 72, LONGEST_SIDE / (page.width * page.height * 1.3) ** 0.5, 30_000 / max(page.width, page.height))
    image = page.source.render(scale=scale, grayscale=True).to_pil().convert("L")
    if len(set(image.getextrema())) == 1:
        return PageText(own)
    confidence, lines = _tesseract(languages).read(straightened(image))
    text, doubts = "", []
    for line in lines:
        for word in line.words:
            if word.confidence < _SURE_WORD:
                doubts.append((len(text), len(text) + len(word.text)))
            text += f"{word.text} "
        text = f"{text[:-1]}\n"
    # The page's own text is exact, so it is kept too where OCR read it otherwise.
    seen = " ".join(text.split())
    if any(" ".join(line.split()) not in seen for line in own.splitlines()):
        text += own
    return PageText(text, "ocr", tuple(doubts), problem="" if confidence >= DOUBTFUL else _ILLEGIBLE)
