"""Blocks as Word's paragraphs, numbered lists and tables."""

from collections.abc import Sequence
from typing import NamedTuple

from attestary.domain.errors import Unprocessable
from attestary.infra.conversion.content.blocks import (
    Block,
    Cell,
    Code,
    List,
    PageBreak,
    Paragraph,
    Quote,
    Rule,
    Table,
    plain,
    text_of,
)
from attestary.infra.conversion.content.characters import is_right_to_left
from attestary.infra.conversion.content.tables import header_rows
from attestary.infra.conversion.exports.columns import Columns, fit_columns
from attestary.infra.conversion.exports.document import INDENT, SHADE
from attestary.infra.conversion.exports.docx_runs import Runs
from attestary.infra.conversion.exports.docx_styles import shading, size, twips

_FORMATS = {"1": "decimal", "a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman"}
_ALIGNMENTS = {"left": "left", "center": "center", "right": "right", "justify": "both"}
_MOST_COLUMNS = 63
_LIST_LEVELS = 9
_OUTLINE_STEP = 9  # The room for one more part of a number.
_GAP = '<w:p><w:pPr><w:spacing w:after="0" w:line="160" w:lineRule="exact"/></w:pPr></w:p>'


class _Place(NamedTuple):
    room: float
    style: str = ""
    indent: float = 0
    list_depth: int = 0
    list_id: int = 0
    font: str = ""

    def indented(self, style: str, by: float = INDENT) -> "_Place":
        return self._replace(room=max(self.room - by, 1), style=style, indent=self.indent + by)


class Body:
    def __init__(self, runs: Runs) -> None:
        self._runs = runs
        self._lists: list[str] = []  # The levels of each.
        self._opens_page = False

    def write(self, blocks: Sequence[Block], room: float) -> str:
        return self._blocks(blocks or [plain("")], _Place(room))

    def numbering(self) -> str:
        """Each list has a definition of its own, or it would go on counting from the last."""
        numbers = range(1, len(self._lists) + 1)
        definitions = (
            f'<w:abstractNum w:abstractNumId="{n}"><w:multiLevelType w:val="hybridMultilevel"/>{levels}</w:abstractNum>'
            for n, levels in zip(numbers, self._lists, strict=True)
        )
        instances = (f'<w:num w:numId="{n}"><w:abstractNumId w:val="{n}"/></w:num>' for n in numbers)
        return "".join((*definitions, *instances))

    def _blocks(self, blocks: Sequence[Block], place: _Place) -> str:
        return "".join(self._block(block, place) for block in blocks)

    def _block(self, block: Block, place: _Place) -> str:
        match block:
            case Paragraph():
                return self._paragraph(block, place)
            case List():
                return self._list(block, place)
            case Quote():
                return self._blocks(block.blocks, place.indented("Quote"))
            case Code():
                return self._paragraph(plain(block.text), place._replace(style="HTMLPreformatted"))
            case Rule():
                return self._paragraph(plain(""), place._replace(style="HorizontalLine"))
            case Table():
                opener = '<w:p><w:r><w:br w:type="page"/></w:r></w:p>' * self._opens_page
                self._opens_page = False
                # Word joins tables that touch, and needs a paragraph at the end of a cell.
                return opener + self._table(block, place) + _GAP
            case PageBreak():
                self._opens_page = True
                return ""

    def _paragraph(self, paragraph: Paragraph, place: _Place, number: str = "") -> str:
        style = f"Heading{paragraph.level}" if paragraph.level else place.style
        is_turned, align = is_right_to_left(paragraph.text), _ALIGNMENTS.get(paragraph.align)
        if is_turned and align in ("left", "right"):  # To Word, these mean the start and the end of the line.
            align = "left" if align == "right" else "right"
        properties = (
            f'<w:pStyle w:val="{style}"/>' if style else "",
            "<w:pageBreakBefore/>" * self._opens_page + number + "<w:bidi/>" * is_turned,
            f'<w:ind w:left="{twips(place.indent)}"/>' if place.indent and not number else "",
            f'<w:jc w:val="{align}"/>' if align else "",
        )
        self._opens_page = False
        runs = self._runs.write(paragraph.inlines, place.room, place.font, is_turned)
        return f"<w:p><w:pPr>{''.join(properties)}</w:pPr>{runs}</w:p>"

    def _list(self, block: List, place: _Place) -> str:
        depth, inner = place.list_depth, place.indented("ListContinue")._replace(list_depth=place.list_depth + 1)
        if not block.outline:  # An outline's sublists share its definition, so that Word renumbers them with it.
            levels = range(depth + 1 if block.outline is None else _LIST_LEVELS)
            self._lists.append("".join(_level(block, at, at - depth, inner.indent) for at in levels))
            inner = inner._replace(list_id=len(self._lists))
        else:
            inner = inner.indented(inner.style, _OUTLINE_STEP * len(block.outline))
        number = f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{inner.list_id}"/></w:numPr>'
        opening = inner._replace(style="ListNumber" if block.numerals else "ListBullet")
        xml = []
        for item in block.items:
            first, rest = (item[0], item[1:]) if item and isinstance(item[0], Paragraph) else (plain(""), item)
            xml += [self._paragraph(first, opening, number), self._blocks(rest, inner)]
        return "".join(xml)

    def _table(self, table: Table, place: _Place) -> str:
        if table.columns > _MOST_COLUMNS:
            message = f"A table has {table.columns} columns, and Word opens none with more than {_MOST_COLUMNS}."
            raise Unprocessable("table_too_wide", message)
        columns, repeated = fit_columns(table, place.room), header_rows(table)
        rows: list[dict[int, str]] = [{} for _ in table.rows]
        for at, row in enumerate(table.rows):
            for cell in row:
                merge = '<w:vMerge w:val="restart"/>' if cell.rowspan > 1 else ""
                rows[at][cell.column] = _cell(cell, columns, merge, self._content(cell, columns))
                for covered in rows[at + 1 : at + cell.rowspan]:
                    covered[cell.column] = _cell(cell, columns, "<w:vMerge/>", "<w:p/>")
        margins = (f'<w:{side} w:w="{twips(columns.padding)}" w:type="dxa"/>' for side in ("left", "right"))
        xml = [
            '<w:tbl><w:tblPr><w:tblStyle w:val="TableGrid"/>' + "<w:bidiVisual/>" * is_right_to_left(text_of([table])),
            f'<w:tblW w:w="{twips(sum(columns.widths))}" w:type="dxa"/>',
            f'<w:tblInd w:w="{twips(place.indent)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>',
            f"<w:tblCellMar>{''.join(margins)}</w:tblCellMar></w:tblPr><w:tblGrid>",
            *(f'<w:gridCol w:w="{twips(width)}"/>' for width in columns.widths),
            "</w:tblGrid>",
        ]
        for at, cells in enumerate(rows):
            header = "<w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>" * (at < repeated)
            xml += ["<w:tr>", header, *(cells[column] for column in sorted(cells)), "</w:tr>"]
        return "".join(xml) + "</w:tbl>"

    def _content(self, cell: Cell, columns: Columns) -> str:
        style = "TableHeading" if cell.is_header else "TableContents"
        place = _Place(columns.room_in(cell), style, font=size(columns.type_size) if columns.type_size < 10 else "")
        return self._blocks(cell.blocks, place) or self._paragraph(plain(""), place)


def _cell(cell: Cell, columns: Columns, merge: str, content: str) -> str:
    span = f'<w:gridSpan w:val="{cell.colspan}"/>' if cell.colspan > 1 else ""
    width = f'<w:tcW w:w="{twips(columns.width_of(cell))}" w:type="dxa"/>'
    return f"<w:tc><w:tcPr>{width}{span}{merge}{shading(SHADE) * cell.is_header}</w:tcPr>{content}</w:tc>"


def _level(block: List, depth: int, below: int, indent: float) -> str:
    """`below` counts from the list's own level, whose text stands at `indent`."""
    label, start, hanging = f"%{depth + 1}." if block.numerals else "•◦▪"[depth % 3], block.start, INDENT - 2
    indent += below * INDENT
    if below > 0:
        label, start = ".".join(f"%{at + 1}" for at in range(depth - below, depth + 1)), 1
        indent, hanging = indent + _OUTLINE_STEP * sum(range(below + 1)), hanging + _OUTLINE_STEP * below
    return (
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="{start}"/>'
        f'<w:numFmt w:val="{_FORMATS.get(block.numerals, "bullet")}"/>'
        f'<w:lvlText w:val="{label}"/><w:lvlJc w:val="left"/>'
        f'<w:pPr><w:ind w:left="{twips(indent)}" w:hanging="{twips(hanging)}"/></w:pPr></w:lvl>'
    )
