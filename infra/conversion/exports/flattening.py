"""Spells out what the editor keeps in attributes, so that a page needs only paragraphs, lists and tables."""

from typing import cast

from attestary.domain.documents.content.html.nodes import CHECK_BOXES
from attestary.domain.documents.content.schema import ALIGNMENTS
from attestary.infra.conversion.content.blocks import (
    Align,
    Anchor,
    Block,
    Inline,
    List,
    Marks,
    Paragraph,
    Picture,
    Quote,
    Section,
    Table,
    Text,
)


def flattened(blocks: list[Block]) -> list[Block]:
    flat: list[Block] = []
    for block in blocks:
        match block:
            case Paragraph():
                flat += _with_figures_apart(block)
                continue
            case Section():
                flat += flattened(block.blocks)
                continue
            case List():
                block.items = [flattened(item) for item in block.items]
                _write_check_boxes(block)
            case Quote():
                block.blocks = flattened(block.blocks)
            case Table():
                for cell in (cell for row in block.rows for cell in row):
                    cell.blocks = flattened(cell.blocks)
        flat.append(block)
    return flat


def _write_check_boxes(tasks: List) -> None:
    for item, is_checked in zip(tasks.items, tasks.checked, strict=False):
        check_box = Text(f"{CHECK_BOXES[is_checked]} ")
        match item:
            case [Paragraph() as first, *_]:
                first.inlines.insert(0, check_box)
            case _:
                item.insert(0, Paragraph([check_box]))


def _with_figures_apart(paragraph: Paragraph) -> list[Paragraph]:
    """A picture with an alignment or a caption has a paragraph of its own, and its caption has the next."""
    parts: list[Paragraph] = []
    waiting: list[Inline] = []
    for inline in paragraph.inlines:
        if not (isinstance(inline, Picture) and (inline.align in ALIGNMENTS or inline.caption)):
            waiting.append(inline)
            continue
        if not all(isinstance(each, Anchor) for each in waiting):
            parts.append(Paragraph(waiting, align=paragraph.align, level=paragraph.level))
            waiting = []
        align = cast(Align, inline.align) if inline.align in ALIGNMENTS else paragraph.align
        parts.append(Paragraph([*waiting, inline], align=align))
        if caption := " ".join(inline.caption.split()):
            parts.append(Paragraph([Text(caption, Marks(italic=True))], align=align))
        waiting = []
    if parts and waiting and isinstance(first := waiting[0], Text):
        first.text = first.text.lstrip(" ")
    if waiting or not parts:
        parts.append(Paragraph(waiting, align=paragraph.align, level=paragraph.level))
    return parts
