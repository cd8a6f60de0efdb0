from contextlib import suppress
from typing import Any

import xlrd

from attestary.infra.conversion.content.blocks import Marks, Text
from attestary.infra.conversion.formats import encrypted
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.number_formats import shown
from attestary.infra.conversion.imports.sheets import Sheet, workbook


def read_xls(data: bytes) -> Draft:
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True)
    except xlrd.XLRDError as error:
        raise encrypted() if "encrypted" in str(error) else error from None
    return workbook(Draft("xlrd"), [_sheet(book, worksheet) for worksheet in book.sheets()])


def _sheet(book: Any, worksheet: Any) -> Sheet:
    sheet = Sheet(worksheet.name, bool(worksheet.visibility))
    for row in range(worksheet.nrows):
        for column, cell in enumerate(worksheet.row(row)):
            if cell.value != "":
                link = worksheet.hyperlink_map.get((row, column))
                marks = Marks(href=link.url_or_path if link and link.type == "url" else "")
                pattern = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                sheet.put(row, column, Text(shown(_value(book, cell), (pattern and pattern.format_str) or ""), marks))
    for row, end_row, column, end_column in worksheet.merged_cells:
        sheet.merged[row, column] = end_row, end_column
    return sheet


def _value(book: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError):
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value)
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
