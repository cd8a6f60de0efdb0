"""PPTX: each slide's title, then its shapes from top to bottom, then its notes."""

import re
from collections.abc import Iterable, Iterator
from io import BytesIO
from itertools import zip_longest
from typing import Any

import pptx
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import from_excel
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.shapes.group import GroupShape
from pptx.shapes.picture import Picture
from pptx.text.text import _Run

from attestary.infra.conversion.content.blocks import Block, Cell, Inline, Marks, Paragraph, Quote, Text, plain
from attestary.infra.conversion.content.tables import table_of
from attestary.infra.conversion.imports.cropping import Crop, cropped
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.number_formats import shown
from attestary.infra.conversion.imports.outline import Item, nest
from attestary.infra.conversion.imports.sheets import check_count
from attestary.infra.docx.symbols import symbol_text

_FURNITURE = (PP_PLACEHOLDER.SLIDE_NUMBER, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.DATE)
_BULLETED = (PP_PLACEHOLDER.BODY, PP_PLACEHOLDER.OBJECT)
_NUMERALS = {"alphaLc": "a", "alphaUc": "A", "romanLc": "i", "romanUc": "I"}
_EMUS_PER_PIXEL = 9525


def read_pptx(data: bytes) -> Draft:
    deck = pptx.Presentation(BytesIO(data))
    draft = Draft("python-pptx", title=deck.core_properties.title, metadata={"slides": len(deck.slides)})
    for number, slide in enumerate(deck.slides, 1):
        title = slide.shapes.title
        draft.blocks.append(plain(" ".join((title.text if title else "").split()) or f"Slide {number}", level=2))
        draft.blocks += _shapes((shape for shape in slide.shapes if shape != title), draft)
        if slide.has_notes_slide and (notes := slide.notes_slide.notes_text_frame):
            draft.blocks.append(Quote(_frame(notes)))
    return draft


def _shapes(shapes: Iterable[Any], draft: Draft) -> Iterator[Block]:
    for shape in sorted(shapes, key=lambda shape: (shape.top or 0, shape.left or 0)):
        role = shape.placeholder_format.type if shape.is_placeholder else None
        if isinstance(shape, GroupShape):
            yield from _shapes(shape.shapes, draft)
        elif shape.has_text_frame:
            yield from () if role in _FURNITURE else _frame(shape.text_frame, role in _BULLETED)
        elif getattr(shape, "has_table", False):
            yield _table(shape.table)
        elif getattr(shape, "has_chart", False):
            draft.warnings.append("Charts were written as tables of their values.")
            yield from map(_chart, shape.chart._chartSpace.xpath(".//c:plotArea/*[c:ser]"))
        elif isinstance(shape, Picture) and shape._element.xpath("./*/a:blip/@r:embed"):
            alt = "".join(shape._element.xpath("./*/p:cNvPr/@descr"))
            data = cropped(shape.image.blob, Crop(shape.crop_left, shape.crop_top, shape.crop_right, shape.crop_bottom))
            yield Paragraph([draft.picture(data, alt, (shape.width or 0) / _EMUS_PER_PIXEL)])
        elif not shape._element.tag.endswith("cxnSp"):  # A connecting line.
            draft.warnings.append("Diagrams, media and linked or embedded files were left out.")


def _frame(frame: Any, has_bullets: bool = False) -> list[Block]:
    entries: list[Block | Item] = []
    for source in frame.paragraphs:
        paragraph, element = Paragraph(list(_inlines(source))), source._p
        if paragraph.is_blank:
            continue
        if kind := "".join(element.xpath("./a:pPr/a:buAutoNum/@type")):
            entries.append(Item(paragraph, source.level, _NUMERALS.get(kind[:7], "1")))
        elif element.xpath("./a:pPr/a:buChar|./a:pPr/a:buBlip") or (has_bullets and not element.xpath(".//a:buNone")):
            entries.append(Item(paragraph, source.level))
        else:
            entries.append(paragraph)
    return nest(entries)


def _inlines(paragraph: Any) -> Iterator[Inline]:
    for child in paragraph._p.content_children:
        if not child.tag.endswith("}r"):
            yield Text(child.text.replace("\v", "\n"))
            continue
        run = _Run(child, paragraph)
        href = run.hyperlink.address if any(child.xpath("./a:rPr/a:hlinkClick/@r:id")) else None
        is_underlined = bool(run.font.underline) and not href
        yield Text(
            _shown(run),
            Marks(bold=bool(run.font.bold), italic=bool(run.font.italic), underline=is_underlined, href=href or ""),
        )


def _shown(run: Any) -> str:
    """A run has a font apart for the signs that are stored in the private use area."""
    sign_font = "".join(run._r.xpath("./a:rPr/a:sym/@typeface"))
    text = re.sub("[\uf020-\uf0ff]+", lambda signs: symbol_text(sign_font, signs[0]), run.text)
    return symbol_text(run.font.name or "", text)


def _table(table: Any) -> Block:
    def cell_of(cell: Any, is_header: bool) -> Cell:
        return Cell(
            _frame(cell.text_frame),
            colspan=max(cell.span_width, 1),
            rowspan=max(cell.span_height, 1),
            is_header=is_header,
        )

    rows = ([cell for cell in row.cells if not cell.is_spanned] for row in table.rows)
    return table_of([[cell_of(cell, table.first_row and not at) for cell in row] for at, row in enumerate(rows)])


def _chart(plot: Any) -> Block:
    """From the XML, as python-pptx refuses 3-D, stock and surface charts, and has no x values."""
    columns: list[list[str]] = []
    categories: list[str] = []
    for series in plot.iterfind("{*}ser"):
        if (own := _points(series, "cat", "xVal")) != categories:
            columns.append(["", *(categories := own)])
        columns.append([series.findtext("{*}tx//{*}v", ""), *_points(series, "val", "yVal")])
    rows = enumerate(zip_longest(*columns, fillvalue=""))
    return table_of([[Cell([plain(value)], is_header=not at) for value in row] for at, row in rows])


def _points(series: Any, *names: str) -> list[str]:
    """A blank is left out of the file. Of categories in several levels, the innermost come first."""
    found: dict[int, str] = {}
    for point in (point for name in names for point in series.iterfind(f"{{*}}{name}//{{*}}pt")):
        value, pattern = point.findtext("{*}v", ""), point.getparent().findtext("{*}formatCode")
        found.setdefault(int(point.get("idx")), value if pattern is None else _formatted(value, pattern))
    check_count(size := max(found, default=-1) + 1)
    return [found.get(at, "") for at in range(size)]


def _formatted(value: str, pattern: str) -> str:
    try:
        return shown(from_excel(float(value)) if is_date_format(pattern) else float(value), pattern)
    except (ValueError, ArithmeticError):
        return value
