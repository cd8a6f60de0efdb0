"""PDF, which keeps only where each letter is drawn. Its structure is worked out again from that."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from hashlib import sha256
from io import BytesIO
from itertools import groupby
from typing import Any, NamedTuple

import pikepdf
import pypdfium2 as pdfium
from pypdfium2 import raw

from attestary.domain.errors import TooLarge, Unprocessable
from attestary.infra.conversion.content.blocks import Block, Paragraph, Table, text_of
from attestary.infra.conversion.content.characters import RIGHT_TO_LEFT
from attestary.infra.conversion.formats import encrypted
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.lines import Line, assemble
from attestary.infra.conversion.imports.pdf_layers import remove_hidden_layers
from attestary.infra.conversion.imports.pdf_lines import lines_of, runs_on
from attestary.infra.conversion.imports.pdf_page import Box, Page
from attestary.infra.conversion.imports.pdf_scans import read_scans
from attestary.infra.conversion.imports.pdf_tables import find_grids, outline_of, read_table
from attestary.infra.conversion.pdf_wrappers import is_portfolio, refuse_dynamic_form
from attestary.infra.conversion.pictures import bitmap_of, upright

MOST_PAGES = 1000

_MARGIN = 0.085  # Of the page's height: a little less than an inch.
_SMALLEST_PICTURE = 24
_MOST_STAMPED = 0.15  # Of the page. Full text covers about 0.4.
_PAGE_NUMBER = re.compile(r"(?i)(?:page )?-? ?(?:#|[ivx]{1,5})(?: ?(?:of|/) ?#)? ?-?")


class _Placed(NamedTuple):
    top: float  # As a share of the page's height.
    part: Line | Block


def read_pdf(data: bytes, ocr_languages: str) -> Draft:
    draft = Draft("pdfium")
    document = _open(data, draft)
    draft.title, draft.metadata["pages"] = document.get_metadata_value("Title"), len(document)
    pages, scanned, covered, backdrops = [], [], [], {}
    for index in range(len(document)):
        with closing(Page(document, index)) as page:
            is_scan = page.needs_ocr()
            scanned += [index] * is_scan
            pages.append([] if is_scan else _read_page(page, draft))
            if not is_scan and (pictures := [picture for picture, box in page.pictures() if _fills(page, box)]):
                covered.append(index)
                if backdrop := _possible_scan(page, pictures):
                    backdrops[index] = backdrop
    parts = _without_running_lines(pages)
    uses = Counter(backdrops.values())  # A picture that many pages share is their design.
    stamped = [index for index, backdrop in backdrops.items() if uses[backdrop] < 3]
    if scanned or stamped:
        read_scans(document, scanned, stamped, parts, ocr_languages, draft)
    if backgrounds := [index + 1 for index in covered if index not in stamped]:
        where = f"{len(backgrounds)} pages, the first of them page" if backgrounds[1:] else "page"
        draft.warnings.append(f"A full-page picture behind the text was left out of {where} {backgrounds[0]}.")
    draft.blocks = assemble(_joined(parts))
    if re.search(f"[{RIGHT_TO_LEFT}]", text_of(draft.blocks)):
        draft.warnings.append("A PDF keeps right-to-left text poorly. Check its ligatures, brackets and word order.")
    return draft


def _open(data: bytes, draft: Draft) -> Any:
    try:
        document = pdfium.PdfDocument(data)
    except pdfium.PdfiumError as error:
        raise encrypted() if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY) else error from None
    _refuse_wrappers(data)
    if len(document) > MOST_PAGES:
        raise TooLarge("too_many_pages", f"The PDF has {len(document):,} pages, and {MOST_PAGES:,} is the limit.")
    if visible := _without_hidden_layers(data, draft):
        document = pdfium.PdfDocument(visible)
    if document.get_formtype() != raw.FORMTYPE_NONE:
        # What was typed into a form lies beside the page, until it is flattened into it.
        document.init_forms()
        for index in range(len(document)):
            with closing(document[index]) as page:
                raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
    return document


def _refuse_wrappers(data: bytes) -> None:
    with suppress(pikepdf.PikepdfError), pikepdf.open(BytesIO(data)) as pdf:
        refuse_dynamic_form(pdf)
        if is_portfolio(pdf):
            message = "The file is a PDF portfolio, whose page is only a cover. Import the files in it one by one."
            raise Unprocessable("pdf_portfolio", message)


def _without_hidden_layers(data: bytes, draft: Draft) -> bytes | None:
    """None if there is nothing to remove."""
    with suppress(pikepdf.PikepdfError), pikepdf.open(BytesIO(data)) as pdf:
        try:
            if remove_hidden_layers(pdf):
                pdf.save(visible := BytesIO())
                draft.warnings.append("Hidden layers were left out.")
                return visible.getvalue()
        except (pikepdf.PikepdfError, AttributeError, TypeError, ValueError):  # An entry of the wrong kind.
            draft.warnings.append("The PDF's layers are damaged, so hidden text may have been included.")
    return None


def _possible_scan(page: Page, pictures: list[Any]) -> bytes | None:
    """The digest of the pictures that fill a page whose text could be only a stamp or a header."""
    if page.text_share() > _MOST_STAMPED or page.has_ocr_text():
        return None
    return sha256(b"".join(bytes(picture.get_data()) for picture in pictures)).digest()


def _fills(page: Page, box: Box) -> bool:
    left, top, right, bottom = box
    return bool((right - left) * (bottom - top) >= 0.9 * page.width * page.height)


def _read_page(page: Page, draft: Draft) -> list[_Placed]:
    letters = list(page.letters())
    owners = [-1] * len(letters)
    tables: list[_Placed] = []
    for grid in find_grids(page.strokes()):
        box = outline_of(grid)
        inside = [at for at, letter in enumerate(letters) if owners[at] < 0 and letter.lies_in(box)]
        if table := read_table(grid, [letters[at] for at in inside]):
            for at in inside:
                owners[at] = len(tables)
            tables.append(_Placed(box[1] / page.height, table))
    placed: list[_Placed] = []
    for owner, group in groupby(zip(owners, letters, strict=True), lambda pair: pair[0]):
        if owner < 0:
            lines = lines_of([letter for _, letter in group], narrowest=page.width / 4)
            placed += [_Placed(line.baseline / page.height, line) for line in lines]
        elif not any(each is tables[owner] for each in placed):
            placed.append(tables[owner])
    for picture in _pictures(page, draft):
        below = [at for at, each in enumerate(placed) if each.top > picture.top]
        placed.insert(min(below, key=lambda at: placed[at].top, default=len(placed)), picture)
    return placed


def _pictures(page: Page, draft: Draft) -> Iterator[_Placed]:
    for picture, box in page.pictures():
        left, top, right, bottom = box
        width, height = right - left, bottom - top
        # One that fills a page with text on it is a background, or a scan whose words are read instead.
        if min(width, height) > _SMALLEST_PICTURE and not _fills(page, box):
            with suppress(pdfium.PdfiumError):
                image = upright(picture.get_bitmap(render=True).to_pil())
                is_photo = "DCTDecode" in picture.get_filters()
                bitmap = bitmap_of(image.convert("RGB"), "jpeg") if is_photo else bitmap_of(image, "png")
                yield _Placed(top / page.height, Paragraph([draft.picture(bitmap.data, width=width * 4 / 3)]))


def _without_running_lines(pages: list[list[_Placed]]) -> list[list[Line | Block]]:
    """Page numbers go. A header or footer that most pages repeat is kept once."""

    def pattern(placed: _Placed) -> str:
        is_in_margin = not _MARGIN < placed.top < 1 - _MARGIN
        if not (isinstance(placed.part, Line) and is_in_margin):
            return ""
        return re.sub(r"(?<![\d.,])\d{1,3}(?![\d.,])", "#", placed.part.text)

    counts = Counter(each for page in pages for each in set(map(pattern, page)) - {""})
    seen: set[str] = set()
    kept: list[list[Line | Block]] = []
    for page in pages:
        dropped = {each for each in map(pattern, page) if _PAGE_NUMBER.fullmatch(each) or each in seen}
        kept.append([placed.part for placed in page if pattern(placed) not in dropped])
        seen |= {each for each in map(pattern, page) if counts[each] >= max(3, len(pages) // 3)}
    return kept


def _joined(pages: list[list[Line | Block]]) -> list[Line | Block]:
    """A paragraph may run on to the next page, and so may a table that repeats its header."""
    parts: list[Line | Block] = []
    for page in pages:
        match parts[-1:], page[:1]:
            case [Line() as last], [Line() as line]:
                line.opens = not runs_on(last, line)
            case [Table() as earlier], [Table() as table] if earlier.rows[0] == table.rows[0]:
                earlier.rows += table.rows[1:]
                page = page[1:]
        parts += page
    return parts
