"""The definitions from which Word numbers its lists."""

from typing import Any

from docx.oxml.numbering import CT_Num, CT_Numbering

from attestary.infra.conversion.content.blocks import List
from attestary.infra.conversion.exports.document import INDENT
from attestary.infra.conversion.exports.docx_elements import append, length

OUTLINE_STEP = 9  # The room for one more part of a number.

_FORMATS = {"1": "decimal", "a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman"}
_BULLETS = "•◦▪"
_MOST_LEVELS = 9


class Numbering:
    """Each list has a definition of its own, or it would go on counting from the last."""

    def __init__(self, element: CT_Numbering) -> None:
        self._element = element
        self._count = 0

    def define(self, block: List, *, depth: int, indent: float) -> int:
        """The id of a new definition, for a list inside `depth` others whose text stands at `indent`."""
        self._count += 1
        definition = append(self._element, "w:abstractNum", abstractNumId=self._count)
        append(definition, "w:multiLevelType", val="hybridMultilevel")
        for level in range(depth + 1 if block.outline is None else _MOST_LEVELS):
            _append_level(definition, block, level=level, list_depth=depth, list_indent=indent)
        return self._count

    def finish(self) -> None:
        """Paragraphs name an instance of a definition, and the schema wants all instances after all definitions."""
        for number in range(1, self._count + 1):
            self._element.append(CT_Num.new(number, number))  # type: ignore[no-untyped-call]


def _append_level(definition: Any, block: List, *, level: int, list_depth: int, list_indent: float) -> None:
    below = level - list_depth
    label = f"%{level + 1}." if block.numerals else _BULLETS[level % len(_BULLETS)]
    start, indent, hanging = block.start, list_indent + below * INDENT, INDENT - 2
    if below > 0:  # A sublist of an outline, numbered as 2.1.1.
        label = ".".join(f"%{above + 1}" for above in range(list_depth, level + 1))
        start = 1
        indent += OUTLINE_STEP * sum(range(below + 1))
        hanging += OUTLINE_STEP * below
    element = append(definition, "w:lvl", ilvl=level)
    append(element, "w:start", val=start)
    append(element, "w:numFmt", val=_FORMATS.get(block.numerals, "bullet"))
    append(element, "w:lvlText", val=label)
    append(element, "w:lvlJc", val="left")
    append(append(element, "w:pPr"), "w:ind", left=length(indent).twips, hanging=length(hanging).twips)
