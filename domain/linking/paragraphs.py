"""A manuscript as the linker sees it: paragraphs of text, with the little formatting that carries meaning."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from msgspec import Struct

# The bits of `Paragraph.marks`.
SUPERSCRIPT = 1
SUBSCRIPT = 2
ITALIC = 4
BOLD = 8
LINKED = 16  # Already a link, or a number that Word writes anew.
LOCKED = 32  # A link here would damage the file, or change what a word processor shows.

OBJECT = "\ufffc"  # Stands in the text for an equation, a symbol or a note's mark.

MERE_LINK = "a link"  # The one obstacle to rewriting a paragraph that does not keep it from being moved.

Role = Literal["text", "title", "heading", "caption", "contents", "bibliography"]
Container = Literal["body", "table", "box", "note", "margin"]  # Headers and footers are in the margin.


class CitedWork(NamedTuple):
    """What a reference manager stored about a work. Any of it may be empty."""

    title: str
    doi: str
    author: str  # The first one's surname.
    year: str


class CitationField(NamedTuple):
    """Text that a reference manager wrote, with the works that it stands for."""

    start: int
    end: int
    works: tuple[CitedWork, ...]
    takes_one_link: bool = False  # It is locked, but one link may go around all of it.


class Paragraph(Struct, frozen=True, gc=False):
    text: str
    marks: bytes  # One byte for each character.
    role: Role = "text"
    container: Container = "body"
    level: int = 0  # Of a heading, from 1.
    number: str = ""  # What Word generates beside the text, such as "[3]" or "2.1".
    note: int = 0  # The number of the note that it is in, if that is known.
    follows_picture: bool = False  # One lies in it, or between it and the text before.
    citations: tuple[CitationField, ...] = ()


class Place(NamedTuple):
    """Some characters of a paragraph. Places sort in reading order."""

    paragraph: int
    start: int
    end: int


def text_at(paragraphs: Sequence[Paragraph], place: Place) -> str:
    return paragraphs[place.paragraph].text[place.start : place.end]


def has_mark(paragraphs: Sequence[Paragraph], place: Place, mark: int) -> bool:
    """Whether any of its characters has."""
    return any(marks & mark for marks in paragraphs[place.paragraph].marks[place.start : place.end])
