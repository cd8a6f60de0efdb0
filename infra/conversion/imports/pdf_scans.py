"""The scanned pages of a PDF, read by OCR."""

import re
from contextlib import closing
from typing import Any

from PIL import Image
from pypdfium2 import raw

from attestary.domain.errors import Unavailable
from attestary.infra.conversion.content.blocks import Block, Paragraph
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.lines import Line, body_size
from attestary.infra.conversion.imports.ocr import MOST_PAGES, Ocr
from attestary.infra.conversion.imports.tesseract import LONGEST_SIDE
from attestary.infra.conversion.pictures import bitmap_of


def read_scans(
    document: Any, scanned: list[int], stamped: list[int], pages: list[list[Line | Block]], languages: str, draft: Draft
) -> None:
    """Adds to `pages`. Those that are `stamped` have some text already, over a picture that may hold more."""
    # They may be only slides, so they are never a reason to refuse the file.
    tried = stamped[: max(MOST_PAGES - len(scanned), 0)]
    ocr: Ocr | None = None
    try:
        ocr = Ocr(languages, len(scanned) + len(tried), draft)
        draft.tool += "+tesseract"
    except Unavailable as absent:
        if not any(pages):
            raise
        draft.warnings.append(f"Pages without text were kept as pictures. {absent}" if scanned else str(absent))
    size = body_size([part for page in pages for part in page if isinstance(part, Line)]) or 12
    for index in scanned:
        with closing(document[index]) as page:
            image = _rendered(page)
        pages[index] += ocr.read(image, index + 1, size) if ocr else []
        if not pages[index] and _has_ink(image):
            pages[index].append(Paragraph([draft.picture(bitmap_of(image.reduce(2).convert("RGB"), "jpeg").data)]))
    unread = []
    for index in stamped:
        with closing(document[index]) as page:
            if ocr and index in tried and (lines := ocr.read(_without_text(page), index + 1, size)):
                pages[index] = _merged(pages[index], lines, middle=page.get_height() / 2)
            else:
                unread.append(str(index + 1))
    if unread:
        where = f"page{'s' * (len(unread) > 1)} {', '.join(unread)}"
        draft.warnings.append(f"A picture behind the text of {where} was left out. No words were read from it.")


def _rendered(page: Any) -> Image.Image:
    image: Image.Image = page.render(scale=min(300 / 72, LONGEST_SIDE / max(page.get_size()))).to_pil()
    return image


def _has_ink(image: Image.Image) -> bool:
    return len(set(image.convert("L").getextrema())) > 1


def _without_text(page: Any) -> Image.Image:
    for text in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
        raw.FPDFPageObj_SetIsActive(text, False)
    return _rendered(page)


def _merged(own: list[Line | Block], seen: list[Line], middle: float) -> list[Line | Block]:
    """The page's own text is exact, so it stays: a header before the scan's words, and a footer after them."""
    known, words = set(_words(own)), _words([*seen])
    if 2 * sum(word in known for word in words) > len(words):
        return own  # An earlier OCR put the picture's words beneath it.
    is_low = [isinstance(part, Line) and part.baseline > middle for part in own]
    above = [part for part, low in zip(own, is_low, strict=True) if not low]
    return [*above, *seen, *(part for part, low in zip(own, is_low, strict=True) if low)]


def _words(parts: list[Line | Block]) -> list[str]:
    return [word for part in parts if isinstance(part, Line) for word in re.findall(r"\w+", part.text.lower())]
