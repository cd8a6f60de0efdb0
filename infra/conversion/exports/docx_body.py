"""Blocks as Word's paragraphs, numbered lists and tables."""

from collections.abc import Sequence
from copy import deepcopy
from functools import lru_cache
from typing import Any, NamedTuple

from docx.document import Document as WordDocument
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_BREAK, WD_LINE_SPACING
from docx.oxml.parser import OxmlElement
from docx.text.paragraph import Paragraph as WordParagraph
from docx.text.parfmt import ParagraphFormat

from attestary.infra.conversion.content.blocks import (
    Block,
    Code,
    List,
    PageBreak,
    Paragraph,
    Quote,
    Rule,
    Table,
    plain,
)
from attestary.infra.conversion.content.characters import is_right_to_left
from attestary.infra.conversion.exports.columns import fit_columns
from attestary.infra.conversion.exports.document import INDENT, Document
from attestary.infra.conversion.exports.docx_elements import append, length
from attestary.infra.conversion.exports.docx_numbering import OUTLINE_STEP, Numbering
from attestary.infra.conversion.exports.docx_runs import RunWriter
from attestary.infra.conversion.exports.docx_tables import append_table

_ALIGNMENTS = {
    "left": WD_ALIGN_PARAGRAPH.LEFT,
    "center": WD_ALIGN_PARAGRAPH.CENTER,
    "right": WD_ALIGN_PARAGRAPH.RIGHT,
    "justify": WD_ALIGN_PARAGRAPH.JUSTIFY,
}
_MIRRORED = {"left": "right", "right": "left"}


class _Context(NamedTuple):
    """Where a block goes, and what it takes from the blocks around it."""

    parent: Any  # The body, or a cell.
    width: float
    style: str = ""
    indent: float = 0
    list_depth: int = 0
    list_id: int = 0
    type_size: float = 0  # 0 is the style's.

    def indented(self, style: str, by: float = INDENT) -> "_Context":
        return self._replace(width=max(self.width - by, 1), style=style, indent=self.indent + by)


class _Number(NamedTuple):
    list_id: int
    level: int


class BodyWriter:
    def __init__(self, word: WordDocument, document: Document) -> None:
        self._word = word
        self._document = document
        self._runs = RunWriter(word.part, document)
        self._numbering = Numbering(word.part.numbering_part.element)
        self._opens_page = False

    def write(self) -> None:
        context = _Context(parent=self._word.element.body, width=self._document.text_width)
        self._blocks(self._document.blocks or [plain("")], context)
        self._numbering.finish()

    def _blocks(self, blocks: Sequence[Block], context: _Context) -> None:
        for block in blocks:
            match block:
                case Paragraph():
                    self._paragraph(block, context)
                case List():
                    self._list(block, context)
                case Quote():
                    self._blocks(block.blocks, context.indented("Quote"))
                case Code():
                    self._paragraph(plain(block.text), context._replace(style="HTMLPreformatted"))
                case Rule():
                    self._paragraph(plain(""), context._replace(style="HorizontalLine"))
                case Table():
                    self._table(block, context)
                case PageBreak():
                    self._opens_page = True

    def _paragraph(self, paragraph: Paragraph, context: _Context, number: _Number | None = None) -> None:
        right_to_left = is_right_to_left(paragraph.text)
        empty = _empty_paragraph(
            style=f"Heading{paragraph.level}" if paragraph.level else context.style,
            opens_page=self._opens_page,
            right_to_left=right_to_left,
            indent=0 if number else context.indent,
            align=paragraph.align,
            number=number,
        )
        context.parent.append(element := deepcopy(empty))
        self._opens_page = False
        self._runs.write(
            element, paragraph.inlines, width=context.width, type_size=context.type_size, right_to_left=right_to_left
        )

    def _list(self, block: List, context: _Context) -> None:
        depth = context.list_depth
        inner = context.indented("ListContinue")._replace(list_depth=depth + 1)
        if block.outline:  # An outline's sublists share its definition, so that Word renumbers them with it.
            inner = inner.indented(inner.style, by=OUTLINE_STEP * len(block.outline))
        else:
            inner = inner._replace(list_id=self._numbering.define(block, depth=depth, indent=inner.indent))
        numbered = inner._replace(style="ListNumber" if block.numerals else "ListBullet")
        for item in block.items:
            first, rest = (item[0], item[1:]) if item and isinstance(item[0], Paragraph) else (plain(""), item)
            self._paragraph(first, numbered, _Number(list_id=inner.list_id, level=depth))
            self._blocks(rest, inner)

    def _table(self, table: Table, context: _Context) -> None:
        if self._opens_page:
            self._new_paragraph(context).add_run().add_break(WD_BREAK.PAGE)
            self._opens_page = False
        columns = fit_columns(table, context.width)
        for cell, element in append_table(context.parent, table, columns, indent=context.indent):
            inner = _Context(
                parent=element,
                width=columns.room_in(cell),
                style="TableHeading" if cell.is_header else "TableContents",
                type_size=columns.type_size if columns.type_size < 10 else 0,
            )
            self._blocks(cell.blocks, inner)
            if len(element) == 1:  # It has only its properties, and Word needs a paragraph in each cell.
                self._paragraph(plain(""), inner)
        # Word joins tables that touch, and needs a paragraph at the end of a cell.
        gap = self._new_paragraph(context).paragraph_format
        gap.space_after, gap.line_spacing, gap.line_spacing_rule = length(0), length(8), WD_LINE_SPACING.EXACTLY

    def _new_paragraph(self, context: _Context) -> WordParagraph:
        return WordParagraph(append(context.parent, "w:p"), self._word)


@lru_cache(maxsize=1024)
def _empty_paragraph(
    *, style: str, opens_page: bool, right_to_left: bool, indent: float, align: str, number: _Number | None
) -> Any:
    """To be copied, which is many times faster than setting the properties again."""
    element: Any = OxmlElement("w:p")
    element.style = style or None  # By its id: `Paragraph.style` would search all the styles for the name.
    layout = ParagraphFormat(element)
    layout.page_break_before = opens_page or None
    if number:
        numbering = element.pPr.get_or_add_numPr()
        numbering.get_or_add_ilvl().val = number.level
        numbering.get_or_add_numId().val = number.list_id
    if right_to_left:
        append(element.pPr, "w:bidi")
        align = _MIRRORED.get(align, align)  # To Word, left and right mean the start and the end of the line.
    if indent:
        layout.left_indent = length(indent)
    layout.alignment = _ALIGNMENTS.get(align)
    return element
