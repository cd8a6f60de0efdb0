"""Blocks as the editor's HTML."""

from collections.abc import Iterable, Mapping
from html import escape
from itertools import groupby

from msgspec.structs import replace

from attestary.commands.ports.conversion import PAGE_BREAK
from attestary.domain.documents.content.schema import TYPED_NODES
from attestary.infra.conversion.content.addresses import safe_address
from attestary.infra.conversion.content.blocks import (
    YELLOW,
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
    Text,
)
from attestary.infra.conversion.content.characters import printable

_TAGS = {"code": "code", "strike": "s", "underline": "u", "italic": "em", "bold": "strong"}


def write_html(blocks: Iterable[Block]) -> str:
    """Leaves out blank paragraphs, and anchors, which the editor does not have."""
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
            language = _attributes({"class": block.language and f"language-{block.language}"})
            return f"<pre><code{language}>{_escaped(block.text)}</code></pre>"
        case PageBreak():
            return PAGE_BREAK
        case Section():
            attributes = _attributes({"data-type": TYPED_NODES[block.type][1], "data-columns": block.columns})
            return f"<div{attributes}>{write_html(block.blocks)}</div>"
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
    for link, linked in groupby(texts, lambda text: _link_attributes(text.marks)):
        stretches = groupby(linked, lambda text: replace(text.marks, href=""))
        content = "".join(_text("".join(text.text for text in alike), marks) for marks, alike in stretches)
        html += f"<a{link}>{content}</a>" if link else content
    return html


def _link_attributes(marks: Marks) -> str:
    if marks.document_id:
        return _attributes({"data-doc-id": marks.document_id, "data-doc-title": marks.document_title})
    address = marks.href and safe_address(marks.href)
    return _attributes({"href": address, "title": marks.link_title}) if address else ""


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
    optional = {
        "title": picture.title,
        "width": f"{picture.percent}%" if picture.percent else picture.width,
        "height": picture.height,
        "data-align": picture.align,
        "data-caption": picture.caption,
    }
    return f'<img src="{escape(picture.src)}" alt="{escape(printable(picture.alt))}"{_attributes(optional)}>'


def _list(block: List) -> str:
    # The editor wants each item to open with a paragraph.
    contents = (html if html.startswith(("<p>", "<p ")) else f"<p></p>{html}" for html in map(write_html, block.items))
    if block.checked:
        tasks = (
            f'<li data-checked="{str(is_checked).lower()}" data-type="taskItem">{content}</li>'
            for is_checked, content in zip(block.checked, contents, strict=True)
        )
        return f'<ul data-type="taskList">{"".join(tasks)}</ul>'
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


def _attributes(values: Mapping[str, object]) -> str:
    """Those that have a value."""
    return "".join(f' {name}="{escape(printable(str(value)))}"' for name, value in values.items() if value)


def _escaped(text: str) -> str:
    return escape(printable(text), quote=False)
