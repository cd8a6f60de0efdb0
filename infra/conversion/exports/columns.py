"""How wide a table's columns are and how large its type, judged as a browser would from what the cells hold."""

import re
from typing import NamedTuple

from attestary.infra.conversion.content.blocks import Block, Cell, List, Picture, Quote, Table, paragraphs_in, text_of
from attestary.infra.conversion.exports.document import INDENT

PADDING = 5
WORD = re.compile(r"[^\s/\-\u0e00-\u0eff\u2e80-\ud7ff\uff00-\uffef]+")  # No line may break inside one.

_SIZES = (10.5, 9.5, 8.5, 7.5, 6.5)
_BROAD = re.compile(r"[A-Zmw%&@—Ѐ-Я]")
_LONGEST_WORD = 10  # In ems. Longer ones are broken before the whole table shrinks for them.
_PICTURE = 9  # In ems.


class Columns(NamedTuple):
    widths: list[float]
    type_size: float
    padding: float

    def width_of(self, cell: Cell) -> float:
        return sum(self.widths[cell.column : cell.column + cell.colspan])

    def room_in(self, cell: Cell) -> float:
        return max(self.width_of(cell) - 2 * self.padding, 1)


def fit_columns(table: Table, room: float) -> Columns:
    columns = _fit(table, room, counts_indents=False)
    for cell in (cell for row in table.rows for cell in row):
        indent = _nesting(cell.blocks) * INDENT
        if indent and indent + min(_extents(cell)[0], _LONGEST_WORD) * columns.type_size > columns.room_in(cell):
            return _fit(table, room, counts_indents=True)  # Its words would be broken.
    return columns


def _fit(table: Table, room: float, *, counts_indents: bool) -> Columns:
    least, most, stated = [1.2] * table.columns, [1.2] * table.columns, [0.0] * table.columns
    for cell in (cell for row in table.rows for cell in row):
        word, line = _extents(cell)
        indent = _nesting(cell.blocks) * INDENT / _SIZES[0] if counts_indents else 0
        for offset, column in enumerate(range(cell.column, cell.column + cell.colspan)):
            least[column] = max(least[column], min(word / cell.colspan, _LONGEST_WORD) + indent / cell.colspan)
            most[column] = max(most[column], least[column], line / cell.colspan)
            stated[column] = stated[column] or 0.75 * sum(cell.widths[offset : offset + 1])
    padding = min(PADDING, room / table.columns / 12)
    text_room = room - 2 * padding * table.columns
    size = next((size for size in _SIZES if sum(least) * size <= text_room), _SIZES[-1])
    narrow, wide = ([count * size + 2 * padding for count in counts] for counts in (least, most))
    wide = [max(low, given) if given else high for low, high, given in zip(narrow, wide, stated, strict=True)]
    slack = sum(wide) - sum(narrow)
    share = min(max((room - sum(narrow)) / slack, 0), 1) if slack else 0
    widths = [low + share * (high - low) for low, high in zip(narrow, wide, strict=True)]
    total = min(sum(widths), room) if all(stated) else room
    return Columns([width * total / sum(widths) for width in widths], size, padding)


def breadth(word: str) -> float:
    """In ems, and on the generous side."""
    return 0.53 * len(word) + 0.3 * len(_BROAD.findall(word))


def _nesting(blocks: list[Block]) -> int:
    """How deep its lists and quotations go. Their indents take room from the text."""
    inner = [item for block in blocks if isinstance(block, List) for item in block.items]
    inner += [block.blocks for block in blocks if isinstance(block, Quote)]
    return 1 + max(map(_nesting, inner)) if inner else 0


def _extents(cell: Cell) -> tuple[float, float]:
    """Of its longest word and its longest line, in ems."""
    text = text_of(cell.blocks)
    has_picture = any(isinstance(inline, Picture) for each in paragraphs_in(cell.blocks) for inline in each.inlines)
    word = max([_PICTURE * has_picture, *map(breadth, WORD.findall(text))])
    # Characters that take three bytes are mostly twice as wide.
    return word, min(max((len(line) + len(line.encode())) / 4 for line in text.split("\n")), 100)
