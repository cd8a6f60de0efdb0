"""Excel's workbooks. They need the `conversion` extra."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from io import BytesIO
from itertools import islice

from attestary.domain.errors import Malformed
from attestary.infra.conversion.formats import damaged, format_of
from attestary.infra.library.formats.rows import Row
from attestary.infra.library.formats.tables import known_columns, row_under

ROWS_ABOVE_A_HEADER = 50

Sheet = tuple[str, Iterable[Sequence[object]]]


def workbook_rows(data: bytes, warn: Callable[[str], None]) -> Iterator[Row]:
    kind = format_of(data, "")
    if kind not in ("xlsx", "xls"):
        raise Malformed("unknown_format", f"This is a .{kind} file. Export the references, or save the sheet as CSV.")
    try:
        sheets = [(name, [[_text(cell) for cell in row] for row in rows]) for name, rows in _sheets(data, kind)]
    except ImportError:
        raise Malformed("unknown_format", "A workbook needs the `conversion` extra. Or save it as CSV.") from None
    except Exception as error:  # Each library has its own ways to fail on a damaged file.
        raise damaged(kind) from error
    for name, rows in sheets:
        numbered = enumerate(rows, 1)
        if header := next((cells for _, cells in islice(numbered, ROWS_ABOVE_A_HEADER) if known_columns(cells)), None):
            for number, cells in numbered:
                yield from row_under(header + [""] * (len(cells) - len(header)), cells, number)
        elif any(map(any, rows)):
            warn(f"The sheet {name!r} has no row that names a `title` or an `abstract`, and was left out.")


def _sheets(data: bytes, kind: str) -> Iterator[Sheet]:
    if kind == "xls":
        import xlrd

        for sheet in xlrd.open_workbook(file_contents=data).sheets():
            yield sheet.name, map(sheet.row_values, range(sheet.nrows))
    else:
        import openpyxl

        for sheet in openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()  # Exporters state them wrongly.
            yield sheet.title, sheet.values


def _text(cell: object) -> str:
    return "" if cell is None else str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
