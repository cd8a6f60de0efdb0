"""An OpenDocument spreadsheet keeps each cell's text as it is shown, so it needs no library."""

from lxml import etree

from attestary.infra.conversion.content.blocks import Marks, Text
from attestary.infra.conversion.formats import open_archive
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.sheets import Sheet, workbook
from attestary.infra.docx.markup import Element, parse, whole_number

_TABLE, _TEXT, _STYLE, _OFFICE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "text", "style", "office")
)
_HREF = "{http://www.w3.org/1999/xlink}href"


def read_ods(data: bytes) -> Draft:
    root = parse(open_archive(data), "content.xml")
    styles = (style for style in root.iter(f"{_STYLE}style") if style.find(f"*[@{_TABLE}display='false']") is not None)
    hidden = {style.get(f"{_STYLE}name") for style in styles}
    etree.strip_elements(root, f"{_OFFICE}annotation", with_tail=False)
    for blank in root.iter(f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        blank.text = "\n" if blank.tag == f"{_TEXT}line-break" else " "
    tables = root.iterfind(f".//{_OFFICE}spreadsheet/{_TABLE}table")
    return workbook(Draft("lxml"), [_sheet(table, table.get(f"{_TABLE}style-name") in hidden) for table in tables])


def _sheet(table: Element, is_hidden: bool) -> Sheet:
    sheet, top = Sheet(table.get(f"{_TABLE}name", ""), is_hidden), 0
    for row in table.iter(f"{_TABLE}table-row"):
        rows, left = _count(row, "rows-repeated"), 0
        for cell in row.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
            columns, text = _count(cell, "columns-repeated"), _text(cell)
            for y in range(top, top + rows) if text.text.strip() else ():
                for x in range(left, left + columns):
                    sheet.put(y, x, text)
            if (span := (_count(cell, "rows-spanned"), _count(cell, "columns-spanned"))) != (1, 1):
                sheet.merged[top, left] = top + span[0], left + span[1]
            left += columns
        top += rows
    return sheet


def _text(cell: Element) -> Text:
    lines = ["".join(paragraph.itertext()) for paragraph in cell.iterchildren(f"{_TEXT}p")]
    href = next((link.get(_HREF, "") for link in cell.iter(f"{_TEXT}a")), "")
    return Text("\n".join(lines) or cell.get(f"{_OFFICE}value", ""), Marks(href=href))


def _count(element: Element, name: str) -> int:
    return whole_number(element.get(f"{_TABLE}number-{name}"), 1)
