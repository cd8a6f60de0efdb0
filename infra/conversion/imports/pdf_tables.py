"""Tables that are drawn with lines. One that is only aligned with spaces stays text."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace
from pdfplumber import table as finder

from attestary.infra.conversion.content.blocks import Cell, Table, Text, paragraphs_in
from attestary.infra.conversion.content.tables import table_of
from attestary.infra.conversion.imports.lines import assemble
from attestary.infra.conversion.imports.pdf_lines import lines_of
from attestary.infra.conversion.imports.pdf_page import Box, Letter

_TOLERANCE = 3
_MOST_EDGES = 400  # A map or a chart has more, and the search is quadratic.


def find_grids(strokes: Iterable[Box]) -> list[list[Box]]:
    """The cells of each table."""
    edges = [
        {"x0": x0, "top": top, "x1": x1, "bottom": bottom, "doctop": top, "width": x1 - x0, "height": bottom - top}
        | {"orientation": "v" if x1 - x0 < 1 else "h"}
        for x0, top, x1, bottom in strokes
        if min(x1 - x0, bottom - top) < 1 < max(x1 - x0, bottom - top)
    ]
    merged = finder.merge_edges(edges, *[_TOLERANCE] * 4) if len(edges) < 50 * _MOST_EDGES else []
    if len(merged) > _MOST_EDGES:
        return []
    cells = finder.intersections_to_cells(finder.edges_to_intersections(merged, _TOLERANCE, _TOLERANCE))
    grids = finder.cells_to_tables(cells)
    return [grid for grid in grids if len({cell[0] for cell in grid}) > 1 and len({cell[1] for cell in grid}) > 1]


def outline_of(grid: Sequence[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*grid, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def read_table(grid: Sequence[Box], letters: Sequence[Letter]) -> Table | None:
    """None if some letters lie in no cell, or so few cells hold any that it is likelier a drawing."""
    xs, ys = (sorted({cell[side] for cell in grid} | {cell[side + 2] for cell in grid}) for side in (0, 1))
    rows: list[list[Cell]] = [[] for _ in ys[1:]]
    bands = {
        band: [each for each in letters if each.lies_in((xs[0], band[0], xs[-1], band[1]))] for band in _bands(grid)
    }
    placed = filled = 0
    for left, top, right, bottom in sorted(grid):
        own = [letter for letter in bands[top, bottom] if letter.lies_in((left, top, right, bottom))]
        placed, filled = placed + len(own), filled + bool(own)
        lines = lines_of(own, narrowest=(right - left) / 2)
        is_header = top == ys[0] and all(line.is_bold for line in lines)
        cell = Cell(
            assemble(lines, headings=False),
            colspan=xs.index(right) - xs.index(left),
            rowspan=ys.index(bottom) - ys.index(top),
            is_header=is_header,
        )
        rows[ys.index(top)].append(cell)
    if placed != len(letters) or 4 * filled < len(grid):
        return None
    has_header = all(cell.is_header for cell in rows[0])
    for cell in rows[0]:
        cell.is_header = has_header
        for text in (each for paragraph in paragraphs_in(cell.blocks) for each in paragraph.inlines if has_header):
            if isinstance(text, Text):
                text.marks = replace(text.marks, bold=False)
    return table_of(rows)


def _bands(grid: Sequence[Box]) -> set[tuple[float, float]]:
    return {(top, bottom) for _, top, _, bottom in grid}
