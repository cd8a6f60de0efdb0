"""What a style means for linking, with all that it inherits."""

import re
from typing import NamedTuple

from attestary.domain.linking.paragraphs import BOLD, ITALIC, SUBSCRIPT, SUPERSCRIPT, Role
from attestary.infra.docx.markup import Dialect, Element, whole_number

# Word stores the names of built-in styles in English, whatever the language of its menus.
_ROLES: dict[Role, re.Pattern[str]] = {
    "contents": re.compile(r"toc ?\d|table ?of ?figures|contents \d|(figure|table) index \d"),
    "heading": re.compile(r".*heading ?\d"),
    "title": re.compile(r"title"),
    "caption": re.compile(r".*(caption|legend)"),
    "bibliography": re.compile(r"(endnote ?)?bibliography( ?\d)?|references?"),
}
_OFF = ("0", "false", "off")
_BODY_LEVEL = 9


class Style(NamedTuple):
    role: Role = "text"
    level: int = 0
    list_id: str | None = None
    list_level: int | None = None
    marks: int = 0


class Styles:
    def __init__(self, root: Element | None, w: Dialect) -> None:
        self._w = w
        self._defined = {} if root is None else {style.get(w.styleId): style for style in root.iterchildren(w.style)}
        self._known: dict[str | None, Style] = {None: Style()}

    def named(self, style_id: str | None, depth: int = 0) -> Style:
        if style_id not in self._known:
            self._known[style_id] = Style() if depth > 20 else self._resolve(style_id or "", depth)
        return self._known[style_id]

    def of_paragraph(self, properties: Element | None) -> Style:
        return self._overlay(self.named(self._w.value(properties, self._w.pStyle)), properties)

    def marks_of(self, properties: Element, marks: int = 0) -> int:
        """The marks that a w:rPr gives to its text."""
        w = self._w
        for child in properties:
            tag = child.tag
            if tag == w.i or tag == w.b:
                bit = ITALIC if tag == w.i else BOLD
                marks = marks & ~bit if child.get(w.val) in _OFF else marks | bit
            elif tag == w.vertAlign:
                marks &= ~(SUPERSCRIPT | SUBSCRIPT)
                marks |= {"superscript": SUPERSCRIPT, "subscript": SUBSCRIPT}.get(child.get(w.val, ""), 0)
            elif tag == w.rStyle:
                marks |= self.named(child.get(w.val)).marks
            elif tag == w.position and whole_number(child.get(w.val)) > 4:
                marks |= SUPERSCRIPT  # Raised by hand, as converters from PDF do.
        return marks

    def _resolve(self, style_id: str, depth: int) -> Style:
        w, element = self._w, self._defined.get(style_id)
        style = self.named(w.value(element, w.basedOn), depth + 1)
        name = (w.value(element, w.name) or style_id).lower()[:100]
        if role := next((role for role, pattern in _ROLES.items() if pattern.fullmatch(name)), None):
            style = style._replace(role=role, level=whole_number(name[-1]) if role == "heading" else 0)
        if element is None:
            return style
        if (run_properties := element.find(w.rPr)) is not None:
            # A style cannot name a character style, and one that did could name itself.
            run_properties[:] = [child for child in run_properties if child.tag != w.rStyle]
            style = style._replace(marks=self.marks_of(run_properties, style.marks))
        return self._overlay(style, element.find(w.pPr))

    def _overlay(self, style: Style, properties: Element | None) -> Style:
        w = self._w
        for child in () if properties is None else properties.iterchildren(w.numPr, w.outlineLvl):
            if child.tag == w.numPr:
                level = w.value(child, w.ilvl)
                list_level = style.list_level if level is None else whole_number(level)
                style = style._replace(list_id=w.value(child, w.numId) or style.list_id, list_level=list_level)
            elif (outline := whole_number(child.get(w.val), _BODY_LEVEL)) < _BODY_LEVEL and style.role == "text":
                style = style._replace(role="heading", level=outline + 1)
        return style
