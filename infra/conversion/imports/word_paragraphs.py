"""What Mammoth does not report of a paragraph: its alignment, its number, and what its style is for."""

import re
from typing import Literal, NamedTuple

from attestary.infra.conversion.content.blocks import Align
from attestary.infra.docx.markup import Dialect, Element, whole_number
from attestary.infra.docx.numbering import Number, Numbering
from attestary.infra.docx.section_breaks import is_only_section_break
from attestary.infra.docx.styles import Styles

Purpose = Literal["", "quote", "code", "rule", "continuation", "header"]

_PURPOSES: dict[Purpose, str] = {
    "quote": r"(?:intense |block )?quot(?:e|ations?)|block text",
    "code": r"html preformatted|preformatted text|source code|code",
    "rule": r"horizontal line",
    "continuation": r"list continue(?: \d)?",
    "header": r"table heading",
}
_ALIGNMENTS: dict[str, Align] = {"center": "center", "right": "right", "end": "right", "both": "justify"}
_LIST_STYLE = re.compile(r"list (?:bullet|number|continue) (\d)")
_TWIPS_PER_DEPTH = 480


class Traits(NamedTuple):
    purpose: Purpose = ""
    align: Align = ""
    level: int = 0
    number: Number | None = None
    depth: int = 0  # In its list.


class ParagraphReader:
    """Must be shown each paragraph once and in order."""

    def __init__(self, styles: Element | None, numbering: Element | None, w: Dialect) -> None:
        self._w = w
        self._styles, self._numbering = Styles(styles, w), Numbering(numbering, w)
        self._defined = {} if styles is None else {each.get(w.styleId): each for each in styles.iterchildren(w.style)}

    def traits_of(self, paragraph: Element) -> Traits:
        w, properties = self._w, paragraph.find(self._w.pPr)
        style, style_id = self._styles.of_paragraph(properties), w.value(properties, w.pStyle)
        name = (w.value(self._defined.get(style_id), w.name) or "").lower()
        purpose: Purpose = next((each for each, pattern in _PURPOSES.items() if re.fullmatch(pattern, name)), "")
        is_deleted = paragraph.find(f"{w.pPr}/{w.rPr}/{w.del_}") is not None
        is_counted = not (is_deleted or is_only_section_break(paragraph, w))
        number = self._numbering.advance(style.list_id or "", style.list_level, style_id) if is_counted else None
        depth = number.depth if number else 0
        if numbered_style := _LIST_STYLE.fullmatch(name):
            depth = max(depth, int(numbered_style[1]) - 1)
        elif purpose == "continuation" and (indent := paragraph.find(f"{w.pPr}/{w.ind}")) is not None:
            depth = max(whole_number(indent.get(w.left)) // _TWIPS_PER_DEPTH - 1, 0)
        level = 1 if style.role == "title" else style.level if style.role == "heading" else 0
        return Traits(
            purpose=purpose, align=self._alignment(properties, style_id), level=level, number=number, depth=depth
        )

    def _alignment(self, properties: Element | None, style_id: str | None) -> Align:
        w = self._w
        stated = w.value(properties, w.jc)
        for _ in range(20):
            if stated or (style := self._defined.get(style_id)) is None:
                break
            stated, style_id = w.value(style.find(w.pPr), w.jc), w.value(style, w.basedOn)
        is_turned = properties is not None and properties.find(w.bidi) is not None
        if is_turned and w.value(properties, w.bidi) not in ("0", "false"):
            stated = {"left": "right", "right": "left", "end": "left"}.get(stated or "", stated)
        return _ALIGNMENTS.get(stated or "", "")
