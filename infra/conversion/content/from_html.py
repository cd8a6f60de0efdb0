"""What the domain's reader finds in HTML, as blocks."""

import re
from functools import lru_cache

from PIL import ImageColor

from attestary.domain.documents.content.html.nodes import Attrs, Box, InlineNode, Line, Node, Run, Target
from attestary.domain.documents.content.html.reader import Content, read_html
from attestary.domain.documents.content.schema import LISTS
from attestary.domain.errors import Invalid, TooLarge
from attestary.infra.conversion.content.addresses import safe_address
from attestary.infra.conversion.content.blocks import (
    YELLOW,
    Anchor,
    Block,
    Cell,
    Code,
    List,
    Marks,
    PageBreak,
    Paragraph,
    Picture,
    Quote,
    Rule,
    Section,
    Table,
)
from attestary.infra.conversion.content.characters import printable
from attestary.infra.conversion.content.paragraphs import InlineBuilder
from attestary.infra.conversion.content.tables import table_of

_DEEPEST_BLOCK = 9  # As in Word. What lies deeper is kept, at this depth.
_LENGTH = re.compile(r"\s*([0-9]{1,6})(?:\.\d*)?(?:px)?\s*")


def content_of(html: str) -> Content:
    try:
        return read_html(printable(html))
    except Invalid as refusal:  # To a converter, the depth is one of its limits.
        raise TooLarge(refusal.code, refusal.message) from None


def blocks_of(nodes: list[Node], depth: int = 0) -> list[Block]:
    blocks: list[Block] = []
    for node in nodes:
        blocks += _line(node) if isinstance(node, Line) else _box(node, depth)
    return blocks


def _box(box: Box, depth: int) -> list[Block]:
    if box.type == "horizontalRule":
        return [Rule()]
    if box.type in ("columnSection", "sectionBreak"):
        return [Section(box.type, columns=box.attrs.get("columns"), blocks=blocks_of(box.children, depth))]
    if box.type == "pageBreak" and not depth:
        return [PageBreak(), *blocks_of(box.children, depth)]
    if depth < _DEEPEST_BLOCK:
        if box.type == "blockquote":
            return [Quote(blocks_of(box.children, depth + 1))]
        if box.type in LISTS:
            return [_list(box, depth + 1)]
        if box.type == "table":
            table = _table(box, depth + 1)
            return [table] if table.columns else []
    return blocks_of(box.children, depth)


def _list(box: Box, depth: int) -> List:
    block = List([blocks_of(_children(item), depth) for item in box.children])
    if box.type == "taskList":
        block.checked = [item.attrs["checked"] for item in box.children]
    elif box.type == "orderedList":
        block.numerals = box.attrs["type"] if box.attrs.get("type") in ("a", "A", "i", "I") else "1"
        block.start = box.attrs.get("start", 1)
        if box.attrs.get("numberingStyle") == "outline":
            block.number_as_outline()
    return block


def _table(box: Box, depth: int) -> Table:
    return table_of([[_cell(cell, depth) for cell in _children(row)] for row in box.children])


def _cell(node: Node, depth: int) -> Cell:
    widths = tuple(map(_pixels, node.attrs.get("colwidth", "").split(",")))
    return Cell(
        blocks=blocks_of(_children(node), depth),
        colspan=node.attrs.get("colspan", 1),
        rowspan=node.attrs.get("rowspan", 1),
        is_header=node.type == "tableHeader",
        widths=widths if any(widths) else (),
    )


def _children(node: Node) -> list[Node]:
    return node.children if isinstance(node, Box) else [node]


def _line(line: Line) -> list[Block]:
    if line.type == "codeBlock":
        code = "".join(run.text for run in line.inlines if isinstance(run, Run))
        return [Code(printable(code).strip("\n"), language=line.attrs.get("language", ""))]
    builder = InlineBuilder()
    for inline in line.inlines:
        if isinstance(inline, Run):
            builder.write(printable(inline.text), _marks(inline.marks), verbatim=inline.is_preformatted)
        elif isinstance(inline, Target):
            builder.add(Anchor(inline.id))
        elif inline.type == "hardBreak":
            builder.break_line(_marks(inline.marks))
        elif inline.type == "image":
            builder.add(_picture(inline))
    paragraph = Paragraph(builder.build(), align=line.attrs.get("textAlign", ""), level=line.attrs.get("level", 0))
    is_blank_line = line.type == "paragraph" and not line.is_implied
    return [paragraph] if paragraph.inlines or is_blank_line else []


def _marks(marks: Attrs) -> Marks:
    if not marks:
        return Marks()
    link, document = marks.get("link", {}), marks.get("docLink", {})
    scripts = [name for name in marks if name in ("subscript", "superscript")]
    return Marks(
        bold="bold" in marks,
        italic="italic" in marks,
        underline="underline" in marks,
        strike="strike" in marks,
        code="code" in marks,
        script="" if not scripts else "sub" if scripts[-1] == "subscript" else "sup",
        highlight=_hexadecimal(marks["highlight"].get("color", "")) if "highlight" in marks else "",
        href=safe_address(link.get("href", "")),
        link_title=link.get("title", ""),
        document_id=document.get("toDocId", ""),
        document_title=document.get("toDocTitle", ""),
    )


def _picture(image: InlineNode) -> Picture:
    attrs, width = image.attrs, image.attrs.get("width", "")
    return Picture(
        src=attrs.get("src", "").strip(),
        alt=printable(attrs.get("alt", "")),
        width=_pixels(width),
        percent=_pixels(width[:-1]) if width.endswith("%") else 0,
        height=_pixels(attrs.get("height", "")),
        href=_marks(image.marks).href,
        title=printable(attrs.get("title", "")),
        align=attrs.get("align", "").lower(),
        caption=printable(attrs.get("caption", "")),
    )


@lru_cache(maxsize=256)
def _hexadecimal(colour: str) -> str:
    try:
        red, green, blue, *_ = ImageColor.getrgb(colour)
    except ValueError:
        return YELLOW
    return f"{red:02x}{green:02x}{blue:02x}" if max(red, green, blue) < 256 else YELLOW


def _pixels(length: str) -> int:
    found = _LENGTH.fullmatch(length)
    return int(found[1]) if found else 0
