"""The grid of a Word table.

python-docx's `Table.cell` and `merge` walk the whole table at each call, so the rows are made here in one pass.
"""

from collections.abc import Iterator
from copy import deepcopy
from functools import lru_cache
from typing import Any

from docx.oxml.parser import OxmlElement
from docx.oxml.table import CT_Tc

from attestary.domain.errors import Unprocessable
from attestary.infra.conversion.content.blocks import Cell, Table, text_of
from attestary.infra.conversion.content.characters import is_right_to_left
from attestary.infra.conversion.content.tables import header_rows
from attestary.infra.conversion.exports.columns import Columns
from attestary.infra.conversion.exports.document import SHADE
from attestary.infra.conversion.exports.docx_elements import append, append_shading, append_width, length

_MOST_COLUMNS = 63


def append_table(parent: Any, table: Table, columns: Columns, *, indent: float) -> Iterator[tuple[Cell, CT_Tc]]:
    """Gives each cell with its empty element, which the caller must fill."""
    if table.columns > _MOST_COLUMNS:
        message = f"A table has {table.columns} columns, and Word opens none with more than {_MOST_COLUMNS}."
        raise Unprocessable("table_too_wide", message)
    element = append(parent, "w:tbl")
    _append_properties(element, table, columns, indent)
    grid = append(element, "w:tblGrid")
    for width in columns.widths:
        grid.add_gridCol().w = length(width)

    repeated = header_rows(table)
    from_above: list[list[Cell]] = [[] for _ in table.rows]  # For each row, the cells whose spans reach down into it.
    for number, cells in enumerate(table.rows):
        row = append(element, "w:tr")
        if number < repeated:
            append(row.get_or_add_trPr(), "w:cantSplit")
            append(row.trPr, "w:tblHeader")
        covered = {cell.column for cell in from_above[number]}
        for cell in sorted([*cells, *from_above[number]], key=lambda cell: cell.column):
            if cell.column in covered:
                _append_cell(row, cell, columns, merge="continue").add_p()
                continue
            for below in from_above[number + 1 : number + cell.rowspan]:
                below.append(cell)
            yield cell, _append_cell(row, cell, columns, merge="restart" if cell.rowspan > 1 else None)


def _append_properties(element: Any, table: Table, columns: Columns, indent: float) -> None:
    properties = append(element, "w:tblPr")
    properties.style = "TableGrid"
    if is_right_to_left(text_of([table])):
        element.bidiVisual_val = True
    append_width(properties, "w:tblW", sum(columns.widths))
    append_width(properties, "w:tblInd", indent)
    properties.autofit = False
    margins = append(properties, "w:tblCellMar")
    append_width(margins, "w:left", columns.padding)
    append_width(margins, "w:right", columns.padding)


def _append_cell(row: Any, cell: Cell, columns: Columns, *, merge: str | None) -> Any:
    element = deepcopy(_empty_cell(columns.width_of(cell), span=cell.colspan, merge=merge, is_header=cell.is_header))
    row.append(element)
    return element


@lru_cache(maxsize=1024)
def _empty_cell(width: float, *, span: int, merge: str | None, is_header: bool) -> Any:
    """To be copied, which is many times faster than setting the properties again."""
    element: Any = OxmlElement("w:tc")
    element.width, element.grid_span, element.vMerge = length(width), span, merge
    if is_header:
        append_shading(element.tcPr, SHADE)
    return element
