"""Any HTML, read into blocks. Nothing that it names is fetched."""

import re
from typing import NamedTuple

from lxml import etree

from attestary.domain.errors import TooLarge
from attestary.infra.conversion.content import html_marks
from attestary.infra.conversion.content.blocks import (
    Align,
    Anchor,
    Block,
    Cell,
    Code,
    List,
    Marks,
    PageBreak,
    Picture,
    Quote,
    Rule,
)
from attestary.infra.conversion.content.characters import printable
from attestary.infra.conversion.content.flow import Flow
from attestary.infra.conversion.content.tables import MOST_COLUMNS, table_of

Element = etree._Element

_HEADINGS = {f"h{level}": level for level in range(1, 7)}
_UNPRINTED = re.compile("script|style|title|template|iframe|svg|audio|video|canvas|select|annotation|rp|xml")
_BLOCK = re.compile(
    "p|h[1-6]|div|ul|ol|li|blockquote|pre|hr|table|caption|t[rdh]|d[ldt]|figure|figcaption|center|address"
    "|section|article|aside|header|footer|main|nav|form|fieldset|legend|details|summary"
)
_NUMERALS = {"lower-alpha": "a", "upper-alpha": "A", "lower-roman": "i", "upper-roman": "I"}
_BOXES = {False: "☐ ", True: "☒ "}
_PAGE_BREAK_NAME = re.compile(r"(?i)\bpage-?break(?![\w-])")
_DEEPEST_BLOCK = 9  # As in Word. What lies deeper is kept, at this depth.
_DEEPEST_ELEMENT = 250


class _Context(NamedTuple):
    marks: Marks = Marks()
    align: Align = ""
    level: int = 0
    verbatim: bool = False
    depth: int = 0


def parse_html(html: str) -> Element:
    # libxml2 would drop what follows these end tags, and a browser would not.
    source = re.sub(r"(?i)</(?:body|html)\s*>", "", printable(html))
    parser = etree.HTMLParser(encoding="utf-8", huge_tree=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(f"<html><body>{source}".encode(), parser)
    if root.xpath(f"boolean({'/*' * _DEEPEST_ELEMENT})"):
        raise TooLarge("html_too_deep", f"The HTML nests more than {_DEEPEST_ELEMENT} elements in each other.")
    return root


def read_html(html: str) -> list[Block]:
    return read_tree(parse_html(html))


def read_tree(root: Element) -> list[Block]:
    return _Reader(root).blocks_of(root, _Context())


class _Reader:
    def __init__(self, root: Element) -> None:
        self._classes = html_marks.class_rules("".join(style.text or "" for style in root.iter("style")))
        self._anchors: list[Anchor] = []
        self._ids: set[str] = set()

    def blocks_of(self, element: Element, context: _Context) -> list[Block]:
        flow = Flow(self._anchors)
        self._children(element, context, flow)
        flow.end_paragraph(context.align, context.level)
        return flow.blocks

    def _children(self, element: Element, context: _Context, flow: Flow) -> None:
        flow.write(printable(element.text or ""), context.marks, verbatim=context.verbatim)
        for child in element:
            self._element(child, context, flow)
            flow.write(printable(child.tail or ""), context.marks, verbatim=context.verbatim)

    def _element(self, element: Element, outer: _Context, flow: Flow) -> None:
        tag, css = str(element.tag), self._css(element)
        if _UNPRINTED.fullmatch(tag) or css.get("display") == "none" or element.get("hidden") is not None:
            return
        context = self._enter(element, outer)
        before, after = _page_breaks(element, css)
        if not (_BLOCK.fullmatch(tag) or before or after):
            self._inline(element, context, flow)
            return
        flow.end_paragraph(outer.align, outer.level)
        flow.blocks += [PageBreak()] * (before and not outer.depth)
        if tag not in ("hr", "br") or not (before or after):
            self._block(element, context, flow)
        flow.blocks += [PageBreak()] * (after and not outer.depth)

    def _css(self, element: Element) -> dict[str, str]:
        classes = (self._classes.get(name, {}) for name in element.get("class", "").split())
        inherited = {name: value for rule in classes for name, value in rule.items()}
        return inherited | html_marks.declarations(element.get("style", ""))

    def _enter(self, element: Element, outer: _Context) -> _Context:
        tag, css, attributes = str(element.tag), self._css(element), dict(element.items())
        name = attributes.get("id") or (attributes.get("name") if tag == "a" else None)
        if name and name not in self._ids:
            self._ids.add(name)
            self._anchors.append(Anchor(name))
        return _Context(
            html_marks.marks_of(tag, attributes, css, outer.marks),
            html_marks.alignment(tag, attributes, css) or outer.align,
            _HEADINGS.get(tag, outer.level),
            outer.verbatim or css.get("white-space", "").startswith("pre"),
            outer.depth,
        )

    def _inline(self, element: Element, context: _Context, flow: Flow) -> None:
        if element.tag == "br":
            flow.break_line(context.marks)
        elif element.tag == "img":
            self._picture(element, context, flow)
        elif element.tag == "input" and element.get("type") == "checkbox":
            flow.write(_BOXES[element.get("checked") is not None], context.marks)
        else:
            self._children(element, context, flow)

    def _picture(self, element: Element, context: _Context, flow: Flow) -> None:
        """The editor keeps a picture's alignment and caption in attributes."""
        stated = self._css(element).get("width") or element.get("width", "")
        percent = _number(stated[:-1]) if stated.endswith("%") else 0
        pixels = 0 if percent else _number(stated) or _number(element.get("width"))
        align = html_marks.alignment("", {"align": element.get("data-align", "")}, {})
        caption = "" if element.xpath("../figcaption") else printable(element.get("data-caption", ""))
        if align or caption:
            flow.end_paragraph(context.align, context.level)
        alt = printable(element.get("alt", ""))
        flow.add(Picture(element.get("src", "").strip(), alt, pixels, context.marks.href, percent))
        if align or caption:
            flow.end_paragraph(align or context.align, 0)
            flow.write(caption, Marks(italic=True))
            flow.end_paragraph(align or context.align, 0)

    def _block(self, element: Element, context: _Context, flow: Flow) -> None:
        tag, count = element.tag, len(flow.blocks)
        inner, may_nest = context._replace(depth=context.depth + 1, level=0), context.depth < _DEEPEST_BLOCK
        if tag == "hr":
            flow.blocks.append(Rule())
        elif tag == "pre":
            for line_break in element.iter("br"):
                line_break.text = "\n"
            flow.blocks.append(Code(printable("".join(element.itertext())).strip("\n")))
        elif tag == "blockquote" and may_nest:
            flow.blocks.append(Quote(self.blocks_of(element, inner)))
        elif tag in ("ul", "ol") and may_nest:
            flow.blocks += self._list(element, inner)
        elif tag == "table" and may_nest:
            flow.blocks += self._table(element, inner)
        else:
            self._children(element, context, flow)
            flow.end_paragraph(context.align, context.level, even_if_empty=tag == "p" and len(flow.blocks) == count)

    def _list(self, element: Element, context: _Context) -> list[Block]:
        items: list[list[Block]] = []
        for part in _parts(element, ("li",)):
            _tick(part)
            blocks = self.blocks_of(part, self._enter(part, context))
            if part.tag == "li" or (blocks and not items):
                items.append(blocks)
            elif items:
                items[-1] += blocks  # Editors often put a sublist beside its item, and not in it.
        kind = _NUMERALS.get(self._css(element).get("list-style-type", ""), element.get("type"))
        numerals = "" if element.tag == "ul" else kind if kind in ("a", "A", "i", "I") else "1"
        block = List(items, numerals, _number(element.get("start"), 1))
        if numerals and element.get("data-numbering-style") == "outline":
            block.number_as_outline()
        return [block] if items else []

    def _table(self, element: Element, context: _Context) -> list[Block]:
        above: list[Block] = []  # The caption, and whatever else is in no cell.
        groups: dict[str, list[list[Cell]]] = {"thead": [], "tbody": [], "tfoot": []}

        def read(parent: Element, group: str, context: _Context, row: list[Cell] | None = None) -> None:
            for part in _parts(parent, ("tr", "td", "th", *groups)):
                inner = self._enter(part, context)
                if part.tag in groups:
                    read(part, str(part.tag), inner)
                elif part.tag == "tr":
                    groups[group].append([])
                    read(part, group, inner, groups[group][-1])
                elif part.tag in ("td", "th"):
                    if row is None:
                        groups[group].append(row := [])
                    row.append(_cell(part, self.blocks_of(part, inner), part.tag == "th" or group == "thead"))
                else:
                    above.extend(self.blocks_of(part, inner))

        # Some pages wrap their rows in a form.
        etree.strip_tags(element, "form")
        read(element, "tbody", context._replace(align=""))
        table = table_of([row for rows in groups.values() for row in rows])
        return [*above, table] if table.columns else above


def _parts(parent: Element, expected: tuple[str, ...]) -> list[Element]:
    """The children, with each stretch of anything unexpected in a <div> of its own."""
    parts = [etree.Element("div")]
    parts[0].text = printable(parent.text or "")
    for child in list(parent):
        if child.tag in expected:
            parts += [child, etree.Element("div")]
            parts[-1].text = printable(child.tail or "")
        else:
            parts[-1].append(child)
    return [part for part in parts if part.tag in expected or len(part) or (part.text or "").strip()]


def _tick(item: Element) -> None:
    """Puts the box of an item of the editor's task list at the start of its text."""
    if (checked := item.get("data-checked")) is not None:
        for label in item.xpath("label[input]"):
            label.clear(keep_tail=True)
        first = next(item.iter("p"), item)
        first.text = _BOXES[checked != "false"] + printable(first.text or "")


def _cell(element: Element, blocks: list[Block], is_header: bool) -> Cell:
    widths = tuple(map(_number, element.get("colwidth", "").split(",")))
    colspan, rowspan = (_number(element.get(name)) or 1 for name in ("colspan", "rowspan"))
    return Cell(blocks, min(colspan, MOST_COLUMNS), rowspan, is_header, widths if any(widths) else ())


def _page_breaks(element: Element, css: dict[str, str]) -> tuple[bool, bool]:
    """Whether a page ends before it, and after it."""
    before, after = (
        (css.get(f"page-break-{side}") or css.get(f"break-{side}")) in ("always", "page")
        for side in ("before", "after")
    )
    is_named = bool(_PAGE_BREAK_NAME.search(f"{element.get('data-type')} {element.get('class')}"))
    return before or (not after and (is_named or element.get("data-page-break") is not None)), after


def _number(text: str | None, default: int = 0) -> int:
    found = re.fullmatch(r"\s*([0-9]{1,6})(?:\.\d*)?(?:px)?\s*", text or "")
    return int(found[1]) if found else default
