"""The one place that decides what HTML means, for content that is put, imported or exported. It fetches nothing."""

import re
from typing import NamedTuple

from attestary.domain.documents.content.html import attributes
from attestary.domain.documents.content.html.elements import Element, parse_html
from attestary.domain.documents.content.html.marks import marks_within
from attestary.domain.documents.content.html.nodes import (
    CHECK_BOXES,
    WHITE_SPACE,
    Attrs,
    Box,
    Inline,
    InlineNode,
    Line,
    Node,
    Run,
    Target,
)
from attestary.domain.documents.content.html.structure import put_in_order
from attestary.domain.documents.content.html.stylesheet import Css, Stylesheet
from attestary.domain.documents.content.schema import LIST_ITEMS, TEXT_BLOCKS

_MEDIA = {"audio", "canvas", "iframe", "svg", "video"}
_NOT_TEXT = {"annotation", "datalist", "rp", "select", "style", "title", "xml"}
# These part the text around them, and are no node themselves.
_DIVIDERS = {
    *("address", "article", "aside", "caption", "center", "dd", "details", "dialog", "div", "dl", "dt", "fieldset"),
    *("figcaption", "figure", "footer", "form", "header", "hgroup", "legend", "main", "nav", "section", "summary"),
}
_ROW_GROUPS = {"thead": -1, "tfoot": 1}  # Wherever they are written, they go first and last.
_LANGUAGE = re.compile(r"language-(\S+)")


class Content(NamedTuple):
    nodes: list[Node]
    title: str
    has_hidden_text: bool  # It was left out.
    has_media: bool  # Frames, drawings, video or sound, which were left out.


class _Context(NamedTuple):
    """What an element passes on to its content."""

    box: Box
    marks: Attrs
    line_type: str = "paragraph"
    level: int = 0  # Of a heading.
    alignment: str = ""
    is_preformatted: bool = False
    is_invisible: bool = False
    is_table_head: bool = False


def read_html(html: str) -> Content:
    root = parse_html(html)
    reader, document = _Reader(Stylesheet(root)), Box("doc")
    reader.fill(root, _Context(box=document, marks={}))
    return Content(
        nodes=document.children, title=reader.title, has_hidden_text=reader.has_hidden_text, has_media=reader.has_media
    )


class _Reader:
    def __init__(self, stylesheet: Stylesheet) -> None:
        self.title = ""
        self.has_hidden_text = self.has_media = False
        self._stylesheet = stylesheet
        self._line: Line | None = None  # The one being written. It joins its box when it ends.
        self._ids: set[str] = set()
        self._targets: list[Inline] = []  # They wait for the next thing that is shown.
        self._follows_check_box = False
        self._caption = ""  # Of the latest picture.

    def fill(self, element: Element, context: _Context) -> None:
        """Reads the element's content into the context's box, which is then complete."""
        self._children(element, context)
        self._end_line(context.box)
        put_in_order(context.box)

    def _children(self, element: Element, context: _Context) -> None:
        children = element.children
        if element.tag == "table":
            children = sorted(
                children, key=lambda child: 0 if isinstance(child, str) else _ROW_GROUPS.get(child.tag, 0)
            )
        for child in children:
            if isinstance(child, str):
                self._text(child, context)
            elif not self._is_left_out(child, css := self._stylesheet.css_of(child)):
                self._element(child, css, context)

    def _is_left_out(self, element: Element, css: Css) -> bool:
        if _is_hidden(element, css):
            self.has_hidden_text |= bool(element.text.strip())
            return True
        if element.tag == "title":
            self.title = self.title or element.text
        self.has_media |= element.tag in _MEDIA
        # An editor may write a picture's caption twice: in its attribute, and for browsers.
        is_repeated = element.tag == "figcaption" and self._caption and element.text.strip() == self._caption
        return element.tag in _MEDIA or element.tag in _NOT_TEXT or bool(is_repeated)

    def _element(self, element: Element, css: Css, outer: _Context) -> None:
        self._note_target(element)
        context, node_type = _within(element, css, outer), attributes.node_type_of(element)
        if outer.line_type == "codeBlock":
            self._in_code(element, context)
            return
        has_pages = outer.box.type in ("doc", "columnSection") and node_type != "pageBreak"
        breaks_before, breaks_after = attributes.page_breaks_of(element, css) if has_pages else (False, False)
        if breaks_before:
            self._add(Box("pageBreak"), outer.box)
        if element.tag in ("br", "hr") and (breaks_before or breaks_after):
            pass  # It is there only to carry the break.
        elif element.tag in ("br", "img", "input", "span") or not (node_type or element.tag in _DIVIDERS):
            self._inline(element, node_type, css, context)
        elif node_type is None:
            self._end_line(outer.box)
            self._children(element, context)
            self._end_line(outer.box)
        elif node_type in TEXT_BLOCKS or (element.tag == "div" and "data-text" in element.attributes):
            self._text_block(element, node_type, context)
        else:
            node_type = "tableHeader" if node_type == "tableCell" and context.is_table_head else node_type
            self._add(box := Box(node_type, attributes.box_attrs(node_type, element, css)), outer.box)
            self.fill(element, context._replace(box=box, line_type="paragraph", level=0))
        if breaks_after:
            self._add(Box("pageBreak"), outer.box)

    def _text_block(self, element: Element, line_type: str, context: _Context) -> None:
        if line_type == "heading" and element.tag != "div":
            context = context._replace(line_type=line_type, level=int(element.tag[1]))
        elif line_type != "paragraph":  # A paragraph inside a heading is still part of it.
            context = context._replace(line_type=line_type, level=0)
        self._end_line(context.box)
        count = len(context.box.children)
        self._line = line = _new_line(context, is_implied=False)
        line.attrs.update(attributes.attrs_of(line.type, element))
        self._children(element, context)
        self._end_line(context.box)
        if len(context.box.children) == count and not context.is_invisible:
            context.box.children.append(line)  # A blank paragraph is content too.

    def _in_code(self, element: Element, context: _Context) -> None:
        if element.tag == "br":
            self._text("\n", context)
        elif self._line and (language := _LANGUAGE.search(element.get("class"))):
            self._line.attrs["language"] = language[1]
        self._children(element, context)

    def _inline(self, element: Element, node_type: str | None, css: Css, context: _Context) -> None:
        if element.tag == "input" and element.get("type").lower() == "checkbox":
            self._check_box("checked" in element.attributes, context)
        elif element.tag == "img":
            self._caption = element.get("data-caption").strip()
            if element.get("aria-roledescription") != "checkbox":  # Google Docs draws the box of a task.
                self._write(InlineNode("image", attributes.image_attrs(element, css), context.marks), context)
        elif node_type:
            self._write(InlineNode(node_type, attributes.attrs_of(node_type, element), context.marks), context)
        self._children(element, context)

    def _check_box(self, is_checked: bool, context: _Context) -> None:
        """One that opens a list item makes it a task."""
        if context.box.type in LIST_ITEMS and not context.box.children and (not self._line or self._line.is_blank):
            context.box.attrs.setdefault("checked", is_checked)
            if self._line:
                self._line.inlines.clear()
        else:
            self._write(Run(f"{CHECK_BOXES[is_checked]} ", context.marks), context)
        self._follows_check_box = True

    def _text(self, text: str, context: _Context) -> None:
        if self._follows_check_box:
            text = text.lstrip(WHITE_SPACE)
        if context.is_invisible and text.strip():
            self.has_hidden_text = True
        if text:
            self._write(Run(text, context.marks, context.is_preformatted), context)

    def _write(self, inline: Inline, context: _Context) -> None:
        if context.is_invisible:
            return
        self._follows_check_box = False
        self._line = self._line or _new_line(context, is_implied=True)
        is_shown = not isinstance(inline, Run) or inline.text.strip(WHITE_SPACE)
        if self._targets and is_shown and context.line_type != "codeBlock":
            self._line.inlines += self._targets
            self._targets = []
        self._line.inlines.append(inline)

    def _note_target(self, element: Element) -> None:
        name = element.get("id") or (element.get("name") if element.tag == "a" else "")
        if name and name not in self._ids:
            self._ids.add(name)
            self._targets.append(Target(name))

    def _add(self, node: Box, parent: Box) -> None:
        self._end_line(parent)
        parent.children.append(node)

    def _end_line(self, box: Box) -> None:
        if self._line and not self._line.is_blank:
            box.children.append(self._line)
        self._line, self._follows_check_box = None, False


def _is_hidden(element: Element, css: Css) -> bool:
    if css.get("mso-hide") == "all":  # Word's hidden text.
        return True
    if "display" in css:
        return css["display"] == "none"
    return "hidden" in element.attributes or (element.tag == "dialog" and "open" not in element.attributes)


def _within(element: Element, css: Css, outer: _Context) -> _Context:
    is_table = element.tag == "table"  # It starts afresh.
    white_space, visibility = css.get("white-space"), css.get("visibility", "inherit")
    return _Context(
        box=outer.box,
        marks=marks_within(element, css, outer.marks),
        line_type=outer.line_type,
        level=outer.level,
        alignment="" if is_table else attributes.alignment_of(element, css) or outer.alignment,
        is_preformatted=white_space.startswith(("pre", "break-spaces")) if white_space else outer.is_preformatted,
        is_invisible=outer.is_invisible if visibility == "inherit" else visibility in ("hidden", "collapse"),
        is_table_head=element.tag == "thead" or (outer.is_table_head and not is_table),
    )


def _new_line(context: _Context, *, is_implied: bool) -> Line:
    attrs: Attrs = {"level": context.level} if context.level else {}
    if context.alignment and context.line_type in ("paragraph", "heading"):
        attrs["textAlign"] = context.alignment
    return Line(context.line_type, attrs, is_implied=is_implied)
