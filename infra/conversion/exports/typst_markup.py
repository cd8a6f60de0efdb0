"""Blocks as Typst source. A user's text only ever appears inside a string literal."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from attestary.infra.conversion.content.blocks import (
    Anchor,
    Block,
    Cell,
    Code,
    Inline,
    List,
    Paragraph,
    Picture,
    Quote,
    Rule,
    Table,
    href_of,
    paragraphs_in,
    text_of,
)
from attestary.infra.conversion.content.characters import is_right_to_left
from attestary.infra.conversion.content.tables import header_rows
from attestary.infra.conversion.exports.columns import WORD, Columns, breadth, fit_columns
from attestary.infra.conversion.exports.document import HEADING_SIZES, INDENT, TEXT_SIZE, Document, outside_address

LINES_KEPT_TOGETHER = 14  # A row or a listing of no more does not break across pages.
_FUNCTIONS = {"code": "mono", "strike": "strike", "underline": "underline", "italic": "emph", "bold": "strong"}
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "    "})
_UNJOINED = re.compile(r"[!-\u02ff\u0370-\u0482\u2010-\u2027]+")  # No letter here changes its neighbour's shape.


class _Context(NamedTuple):
    room: float
    type_size: float = TEXT_SIZE
    is_right_to_left: bool = False

    @property
    def indented(self) -> "_Context":
        return self._replace(room=max(self.room - INDENT, 1))


def literal(text: str) -> str:
    return f'"{text.translate(_ESCAPES)}"'


class Markup:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.files = {src: f"{n}.{bitmap.extension}" for n, (src, bitmap) in enumerate(document.bitmaps.items())}

    def body(self) -> str:
        return self._blocks(self._document.blocks, _Context(self._document.text_width))

    def _blocks(self, blocks: Sequence[Block], context: _Context) -> str:
        return "\n\n".join(self._directed(block, context) for block in blocks)

    def _directed(self, block: Block, context: _Context) -> str:
        text = "" if isinstance(block, Code) else text_of([block])
        if is_right_to_left(text) == context.is_right_to_left or not re.search(r"[^\W\d_]", text):
            return self._block(block, context)
        turned = self._block(block, context._replace(is_right_to_left=not context.is_right_to_left))
        return f"#[#set text(dir: {'ltr' if context.is_right_to_left else 'rtl'})\n{turned}]"

    def _block(self, block: Block, context: _Context) -> str:
        match block:
            case Paragraph():
                return self._paragraph(block, context)
            case List():
                # A blank line ends each item, so that its text is a paragraph however short it is.
                items = "".join(f"[{self._blocks(item, context.indented)}\n\n]," for item in block.items)
                above = "".join(f"{number}." for number in block.outline or ())
                pattern = f'n => "{above}" + str(n)' if above else f'"{block.numerals}."'
                numbers = f"numbering: {pattern}, start: {block.start}, "
                return f"#enum({numbers}{items})" if block.numerals else f"#list({items})"
            case Quote():
                return f"#quote(block: true)[{self._blocks(block.blocks, context.indented)}]"
            case Code():
                stays_whole = _lines_in(block.text, context.room / context.type_size) <= LINES_KEPT_TOGETHER
                return (
                    f"#listing(breakable: {str(not stays_whole).lower()})[{_words(block.text.expandtabs(4), context)}]"
                )
            case Rule():
                return "#line(length: 100%)"
            case Table():
                return self._table(block, context)
        return "#pagebreak(weak: true)"

    def _paragraph(self, paragraph: Paragraph, context: _Context) -> str:
        inlines = paragraph.inlines
        if paragraph.level and paragraph.text.strip():
            # Typst makes a named destination of a heading's own label.
            label, inlines = (inlines[0], inlines[1:]) if isinstance(inlines[0], Anchor) else (None, inlines)
            content = self._inlines(inlines, context._replace(type_size=HEADING_SIZES[paragraph.level - 1]))
            source = f"#heading(level: {paragraph.level})[{content}]" + (
                f"#label({literal(label.id)})" if label else ""
            )
        else:
            content = self._inlines(inlines, context) + "#box(height: 0.65em)" * paragraph.is_blank
            source = f"#par(justify: true)[{content}]" if paragraph.align == "justify" else f"#par[{content}]"
        return f"#align({paragraph.align})[{source}]" if paragraph.align in ("left", "center", "right") else source

    def _inlines(self, inlines: Sequence[Inline], context: _Context) -> str:
        source = ""
        for href, group in groupby(inlines, href_of):
            content = "".join(self._inline(inline, context) for inline in group)
            if anchor := self._document.anchor_of(href):
                content = f"#link(label({literal(anchor)}))[{content}]"
            elif address := outside_address(href):
                content = f"#link({literal(address)})[{content}]"
            source += content
        return source

    def _inline(self, inline: Inline, context: _Context) -> str:
        if isinstance(inline, Anchor):
            return f"#metadata(none)#label({literal(inline.id)})"
        if isinstance(inline, Picture):
            width, height = self._document.size_of(inline, context.room)
            size = f"width: {width:.2f}pt, height: {height:.2f}pt"
            return f'#box(image("{self.files[inline.src]}", {size}, alt: {literal(inline.alt)}))'
        source, marks = _words(inline.text, context), inline.marks
        names = [{"sub": "sub", "sup": "super"}.get(marks.script)]
        names += [name for mark, name in _FUNCTIONS.items() if getattr(marks, mark)]
        names += [f'highlight(fill: rgb("{marks.highlight}"))'] if marks.highlight else []
        for name in filter(None, names):
            source = f"#{name}[{source}]"
        return source

    def _table(self, table: Table, context: _Context) -> str:
        columns, repeated = fit_columns(table, context.room), header_rows(table)
        has_spans = any(cell.rowspan > 1 for row in table.rows for cell in row)
        _move_anchors(table.rows[:repeated], table.rows[repeated])
        rows = [self._row(row, columns, context, may_stay_whole=not has_spans) for row in table.rows]
        header = f"table.header({''.join(rows[:repeated])})," if repeated else ""
        widths = "".join(f"{width:.2f}pt," for width in columns.widths)
        content = f"columns: ({widths}), inset: (x: {columns.padding:.2f}pt, y: 0.5em), {header}"
        return f"#text(size: {columns.type_size}pt, table({content}{''.join(rows[repeated:])}))"

    def _row(self, row: list[Cell], columns: Columns, context: _Context, *, may_stay_whole: bool) -> str:
        """One cell that may not break keeps its whole row on one page."""
        stays_whole = may_stay_whole and all(_is_short(cell, columns) for cell in row)
        return "".join(self._cell(cell, columns, context, stays_whole=stays_whole and cell is row[0]) for cell in row)

    def _cell(self, cell: Cell, columns: Columns, context: _Context, *, stays_whole: bool) -> str:
        content = self._blocks(
            cell.blocks, _Context(columns.room_in(cell), columns.type_size, context.is_right_to_left)
        )
        if not (cell.is_header or stays_whole) and cell.colspan == cell.rowspan == 1:
            return f"[{content}],"
        function = "header-cell" if cell.is_header else "table.cell"
        breaking = ", breakable: false" if stays_whole else ""
        return f"{function}(colspan: {cell.colspan}, rowspan: {cell.rowspan}{breaking})[{content}],"


def _is_short(cell: Cell, columns: Columns) -> bool:
    paragraphs = [block for block in cell.blocks if isinstance(block, Paragraph) and not block.level]
    if len(paragraphs) < len(cell.blocks) or any(
        isinstance(one, Picture) for each in paragraphs for one in each.inlines
    ):
        return False
    ems = columns.room_in(cell) / columns.type_size
    return sum(_lines_in(paragraph.text, ems) for paragraph in paragraphs) <= LINES_KEPT_TOGETHER


def _lines_in(text: str, ems: float) -> int:
    """Roughly. It would take twice as many to come near the height of a page."""
    return sum(1 + int(0.5 * len(line) / max(ems, 1)) for line in text.split("\n"))


def _move_anchors(header: list[list[Cell]], row: list[Cell]) -> None:
    """A label must be unique, and the header is printed on every page."""
    anchors: list[Inline] = []
    for paragraph in paragraphs_in(block for cells in header for cell in cells for block in cell.blocks):
        anchors += [inline for inline in paragraph.inlines if isinstance(inline, Anchor)]
        paragraph.inlines = [inline for inline in paragraph.inlines if not isinstance(inline, Anchor)]
    if anchors:
        if not any(paragraphs_in(row[0].blocks)):
            row[0].blocks.append(Paragraph([]))
        next(paragraphs_in(row[0].blocks)).inlines[:0] = anchors


def _words(text: str, context: _Context) -> str:
    """Typst lets a word that is longer than its line run over the edge, unless it is given places to break."""
    ems = context.room / context.type_size
    pieces, start = [], 0
    for word in WORD.finditer(text) if len(text) > ems else ():
        if len(word[0]) > ems and breadth(word[0]) > ems + 0.01 and _UNJOINED.fullmatch(word[0]):
            for cut in range(word.start() + int(ems) + 1, word.end(), int(ems / 8) + 1):
                pieces.append(text[start:cut])
                start = cut
    return "#box()".join(f"#{literal(piece)}" for piece in (*pieces, text[start:]))
