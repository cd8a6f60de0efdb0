from io import BytesIO

import openpyxl
from openpyxl.worksheet.worksheet import Worksheet

from attestary.infra.conversion.content.blocks import Marks, Text
from attestary.infra.conversion.formats import open_archive
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.number_formats import shown
from attestary.infra.conversion.imports.sheets import Sheet, check_count, workbook


def read_xlsx(data: bytes) -> Draft:
    archive = open_archive(data)
    parts = [archive.read(name) for name in archive.names if name.startswith("xl/worksheets/")]
    check_count(sum(part.count(b"</c>") for part in parts))
    book = openpyxl.load_workbook(BytesIO(data), data_only=True, keep_links=False)
    draft = Draft("openpyxl", title=book.properties.title or "")
    sheets = [_sheet(worksheet) for worksheet in book.worksheets]
    if any(b"</f><v/>" in part or b"</f><v />" in part or b"<v></v>" in part or b"</f></c>" in part for part in parts):
        _fill_with_formulas(data, book, sheets, draft)
    if any(name.startswith(("xl/media/", "xl/charts/")) for name in archive.names):
        draft.warnings.append("Charts and pictures were left out.")
    return workbook(draft, sheets)


def _sheet(worksheet: Worksheet) -> Sheet:
    sheet = Sheet(worksheet.title, worksheet.sheet_state != "visible")
    # `iter_rows` would make every cell up to the furthest that was ever formatted.
    for (row, column), cell in worksheet._cells.items():
        if cell.value is not None:
            marks = Marks(href=(cell.hyperlink and cell.hyperlink.target) or "")
            sheet.put(row, column, Text(shown(cell.value, cell.number_format), marks))
    for area in worksheet.merged_cells.ranges:
        sheet.merged[area.min_row, area.min_col] = area.max_row + 1, area.max_col + 1
    return sheet


def _fill_with_formulas(data: bytes, book: openpyxl.Workbook, sheets: list[Sheet], draft: Draft) -> None:
    """A file that a script wrote has formulas, but not their results."""
    formulas = openpyxl.load_workbook(BytesIO(data), keep_links=False)
    for written, worked, sheet in zip(formulas.worksheets, book.worksheets, sheets, strict=True):
        for at, cell in written._cells.items():
            is_blank_text = worked.cell(*at).data_type in ("s", "str")
            if cell.data_type == "f" and at not in sheet.cells and not is_blank_text:
                sheet.put(at[0], at[1], Text(str(getattr(cell.value, "text", cell.value))))
                draft.warnings.append("Some formulas have no saved result, so they are shown as they are written.")
