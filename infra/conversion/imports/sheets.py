"""A spreadsheet's cells as a table, without the empty rows and columns around and among them."""

from bisect import bisect_left
from collections import Counter

from attestary.domain.errors import TooLarge
from attestary.infra.conversion.content.blocks import Block, Cell, Paragraph, Text, plain
from attestary.infra.conversion.content.tables import MOST_CELLS, check_size, table_of
from attestary.infra.conversion.imports.draft import Draft


class Sheet:
    def __init__(self, name: str, is_hidden: bool = False) -> None:
        self.name = name
        self.is_hidden = is_hidden
        self.cells: dict[tuple[int, int], Text] = {}  # By row and column.
        self.merged: dict[tuple[int, int], tuple[int, int]] = {}  # The row and column at which each merge has ended.

    def put(self, row: int, column: int, text: Text) -> None:
        if text.text.strip():
            self.cells[row, column] = Text(text.text.strip(), text.marks)
            check_count(len(self.cells))

    def blocks(self) -> list[Block]:
        counts = Counter(row for row, _ in self.cells)
        header = min((row for row, count in counts.items() if count > 1), default=-1)
        # Lone cells above the header are a title or a remark.
        above: list[Block] = [Paragraph([self.cells[at]]) for at in sorted(self.cells) if at[0] < header]
        rows = sorted(row for row in counts if row >= header)
        columns = sorted({column for row, column in self.cells if row >= header})
        check_size(len(rows), len(columns))
        grid = {
            (y, x): self._cell((row, column), not y) for y, row in enumerate(rows) for x, column in enumerate(columns)
        }
        for (row, column), (end_row, end_column) in self.merged.items():
            ys = range(bisect_left(rows, row), bisect_left(rows, end_row))
            xs = range(bisect_left(columns, column), bisect_left(columns, end_column))
            first, *covered = [(y, x) for y in ys for x in xs] or [(-1, -1)]
            if first in grid and all(at in grid and not grid[at].blocks for at in covered):
                grid[first].rowspan, grid[first].colspan = len(ys), len(xs)
                for at in covered:
                    del grid[at]
        cells = [[grid[y, x] for x in range(len(columns)) if (y, x) in grid] for y in range(len(rows))]
        return [*above, table_of(cells)] if cells else above

    def _cell(self, at: tuple[int, int], is_header: bool) -> Cell:
        return Cell([Paragraph([self.cells[at]])] if at in self.cells else [], is_header=is_header)


def check_count(cells: int) -> None:
    if cells > MOST_CELLS:
        raise TooLarge("table_too_large", f"The workbook has more than {MOST_CELLS:,} cells. Import a part of it.")


def workbook(draft: Draft, sheets: list[Sheet]) -> Draft:
    filled = [sheet for sheet in sheets if sheet.cells]
    shown = [sheet for sheet in filled if not sheet.is_hidden]
    check_count(sum(len(sheet.cells) for sheet in shown))
    for sheet in shown:
        draft.blocks += [plain(sheet.name, level=2), *sheet.blocks()]
    draft.warnings += [f"The hidden sheet “{sheet.name}” was left out." for sheet in filled if sheet.is_hidden]
    draft.metadata["sheets"] = len(shown)
    return draft
