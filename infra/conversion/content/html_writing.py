"""Blocks as the editor's HTML."""

from collections.abc import Iterable
from html import escape
from itertools import groupby

from msgspec.structs import replace

from attestary.infra.conversion.content.blocks import (
    Block,
    Cell,
    Code,
    List,
    Marks,
    Paragraph,
    Picture,
    Quote,
    Rule,
    Table,
    Text,
)
from attestary.infra.conversion.content.characters import printable
from attestary.infra.conversion.content.html_marks import YELLOW, safe_address

_TAGS = {"code": "code", "strike": "s", "underline": "u", "italic": "em", "bold": "strong"}


def write_html(blocks: Iterable[Block]) -> str:
    """Leaves out blank paragraphs, page breaks and links to anchors, for the editor has no pages or anchors."""
    return "".join(map(_block, blocks))


def _block(block: Block) -> str:
    match block:
        case Paragraph():
            return _paragraph(block)
        case List():
            return _list(block)
        case Quote() if content := write_html(block.blocks):
            return f"<blockquote>{content}</blockquote>"
        case Code():
            return f"<pre><code>{_escaped(block.text)}</code></pre>"
        case Rule():
            return "<hr>"
        case Table():
            rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in block.rows)
            return f"<table><tbody>{rows}</tbody></table>"
    return ""


def _paragraph(paragraph: Paragraph) -> str:
    """To the editor an image is a block, so it parts the text around it."""
    tag = f"h{min(paragraph.level, 6)}" if paragraph.level else "p"
    style = f' style="text-align: {paragraph.align}"' if paragraph.align not in ("", "left") else ""
    html = ""
    shown = (inline for inline in paragraph.inlines if isinstance(inline, Text | Picture))
    for _, group in groupby(shown, type):
        inlines = list(group)
        texts = [inline for inline in inlines if isinstance(inline, Text)]
        html += "".join(_picture(inline) for inline in inlines if isinstance(inline, Picture))
        if any(text.text.strip() for text in texts):
            html += f"<{tag}{style}>{_links(texts).strip(' ')}</{tag}>"
    return html


def _links(texts: list[Text]) -> str:
    html = ""
    for href, linked in groupby(texts, lambda text: "" if text.marks.href[:1] == "#" else text.marks.href):
        stretches = groupby(linked, lambda text: replace(text.marks, href=""))
        content = "".join(_text("".join(text.text for text in alike), marks) for marks, alike in stretches)
        html += f'<a href="{escape(address)}">{content}</a>' if (address := safe_address(href)) else content
    return html


def _text(text: str, marks: Marks) -> str:
    html = _escaped(text).replace("\n", "<br>").replace("\t", " ")
    if not html.strip(" ") and not (marks.underline or marks.highlight):
        return html
    for tag in filter(None, (marks.script, *(tag for mark, tag in _TAGS.items() if getattr(marks, mark)))):
        html = f"<{tag}>{html}</{tag}>"
    if marks.highlight:
        colour = f' data-color="#{marks.highlight}" style="background-color: #{marks.highlight}"'
        html = f"<mark{'' if marks.highlight == YELLOW else colour}>{html}</mark>"
    return html


def _picture(picture: Picture) -> str:
    width = f' width="{picture.width}"' if picture.width else ""
    return f'<img src="{escape(picture.src)}" alt="{escape(printable(picture.alt))}"{width}>'


def _list(block: List) -> str:
    # The editor wants each item to open with a paragraph.
    contents = (html if html.startswith(("<p>", "<p ")) else f"<p></p>{html}" for html in map(write_html, block.items))
    items = "".join(f"<li>{content}</li>" for content in contents)
    if not block.numerals:
        return f"<ul>{items}</ul>"
    start = f' start="{block.start}"' if block.start != 1 else ""
    kind = f' type="{block.numerals}"' if block.numerals != "1" else ""
    style = ' data-numbering-style="outline"' if block.outline == () else ""
    return f"<ol{start}{kind}{style}>{items}</ol>"


def _cell(cell: Cell) -> str:
    tag = "th" if cell.is_header else "td"
    spans = (f' {name}="{span}"' for name, span in (("colspan", cell.colspan), ("rowspan", cell.rowspan)) if span > 1)
    return f"<{tag}{''.join(spans)}>{write_html(cell.blocks) or '<p></p>'}</{tag}>"


def _escaped(text: str) -> str:
    return escape(printable(text), quote=False)
