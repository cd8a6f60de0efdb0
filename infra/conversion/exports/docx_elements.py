"""Word's elements for which python-docx has no API.

Word refuses properties that are out of the schema's order. python-docx puts its own in their place, but these go at
the end, so set each of them before any property that follows it in the schema.
"""

from typing import Any

from docx.oxml.ns import qn
from docx.shared import Length, Twips
from docx.text.font import Font
from lxml import etree

from attestary.infra.conversion.exports.document import LINE_COLOUR


def length(points: float) -> Length:
    """Rounded to the twentieth of a point, which is Word's unit."""
    return Twips(round(20 * points))


def append(parent: Any, tag: str, **attributes: object) -> Any:
    """A new last child, of python-docx's class for that tag.

    python-docx's own `add_` methods first search the children for the place, which makes a long body quadratic.
    """
    return etree.SubElement(parent, qn(tag), {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def append_width(parent: Any, tag: str, points: float) -> None:
    append(parent, tag, w=length(points).twips, type="dxa")


def append_shading(properties: Any, colour: str) -> None:
    append(properties, "w:shd", val="clear", color="auto", fill=colour)


def append_border(borders: Any, side: str, *, eighths: int = 4, space: int = 0) -> None:
    """Its thickness is in eighths of a point, and its distance from the text in points."""
    append(borders, f"w:{side}", val="single", sz=eighths, space=space, color=LINE_COLOUR)


def set_typeface(font: Font, name: str) -> None:
    """For complex scripts too, such as Arabic, for which Word has a second set of properties."""
    font.name = name
    _properties(font).rFonts.set(qn("w:cs"), name)


def set_size(font: Font, points: float) -> None:
    """For complex scripts too."""
    font.size = length(points)
    append(_properties(font), "w:szCs", val=round(2 * points))


def _properties(font: Font) -> Any:
    owner: Any = font.element
    return owner.rPr
