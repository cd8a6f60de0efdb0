"""Cells placed on a grid."""

from attestary.domain.errors import TooLarge
from attestary.infra.conversion.content.blocks import Cell, Table, text_of

MOST_CELLS = 200_000
MOST_COLUMNS = 1000

# A header cannot break across pages, so a tall one would run off the page.
_LONGEST_HEADER, _MOST_HEADER_ROWS = 1000, 8


def table_of(rows: list[list[Cell]]) -> Table:
    """Cuts a span short where it would leave the table or cover another, and fills the gaps with empty cells."""
    taken: list[set[int]] = [set() for _ in rows]
    columns = 0
    for at, row in enumerate(rows):
        column = 0
        for cell in row:
            while column in taken[at]:
                column += 1
            cell.column, cell.rowspan = column, min(cell.rowspan, len(rows) - at)
            cell.colspan = next((span for span in range(cell.colspan) if column + span in taken[at]), cell.colspan)
            column += cell.colspan
            columns = max(columns, column)
            check_size(len(rows), columns)
            for covered in taken[at : at + cell.rowspan]:
                covered.update(range(cell.column, column))
    # A span such as colspan="100" means "to the end", and makes no columns of its own.
    columns = max((cell.column + 1 for row in rows for cell in row), default=0)
    for row, used in zip(rows, taken, strict=True):
        for cell in row:
            cell.colspan = min(cell.colspan, columns - cell.column)
        is_header = bool(row) and all(cell.is_header for cell in row)
        row += [Cell([], is_header=is_header, column=column) for column in range(columns) if column not in used]
        row.sort(key=lambda cell: cell.column)
    return Table(rows, columns)


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS or columns > MOST_COLUMNS:
        message = f"A table may have {MOST_CELLS:,} cells in {MOST_COLUMNS:,} columns. Split this one."
        raise TooLarge("table_too_large", message)


def header_rows(table: Table) -> int:
    """How many rows to repeat on each page: those of header cells at the top, if no span leaves them."""
    count = reach = letters = 0
    for at, row in enumerate(table.rows[:-1], 1):
        letters += sum(len(text_of(cell.blocks)) for cell in row)
        if letters > _LONGEST_HEADER or at > _MOST_HEADER_ROWS or not all(cell.is_header for cell in row):
            break
        reach = max([reach, *(at + cell.rowspan - 1 for cell in row)])
        count = at if reach == at else count
    return count
