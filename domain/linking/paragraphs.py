"""A manuscript as the linker sees it: paragraphs of text, with the little formatting that carries meaning."""

from typing import Literal, NamedTuple

from msgspec import Struct

# The bits of `Paragraph.marks`.
SUPERSCRIPT = 1
SUBSCRIPT = 2
ITALIC = 4
BOLD = 8
LINKED = 16  # Already a link, or text that cannot become one.

OBJECT = "\ufffc"  # Stands in the text for an equation, a symbol or a note's mark.

Role = Literal["text", "title", "heading", "caption", "contents", "bibliography"]
Container = Literal["body", "table", "box", "note"]


class Paragraph(Struct, frozen=True, gc=False):
    text: str
    marks: bytes  # One byte for each character.
    role: Role = "text"
    container: Container = "body"
    level: int = 0  # Of a heading, from 1.
    number: str = ""  # What Word generates beside the text, such as "[3]" or "2.1".


class Place(NamedTuple):
    """Some characters of a paragraph. Places sort in reading order."""

    paragraph: int
    start: int
    end: int
