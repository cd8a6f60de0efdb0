"""The changes that linking asks of a file. Every place refers to the text as it was read."""

from msgspec import Struct

from attestary.domain.linking.amendments import StyledText
from attestary.domain.linking.paragraphs import Place


class Look(Struct, frozen=True):
    """How a link stands out. An empty value keeps what the text has."""

    colour: str = ""
    font: str = ""


class Jump(Struct, frozen=True):
    """A link to another place in the file."""

    place: Place
    target_id: str
    look: Look


class WebLink(Struct, frozen=True):
    place: Place
    url: str
    look: Look


class Piece(Struct, frozen=True):
    """Some new text, which is a link if it has a URL."""

    content: StyledText
    url: str = ""
    look: Look = Look()


class Replacement(Struct, frozen=True):
    """New text for a place. An empty place makes it an insertion."""

    place: Place
    pieces: tuple[Piece, ...]


class Comment(Struct, frozen=True):
    place: Place
    text: str


class Retyped(Struct, frozen=True):
    """New text for a place, as a tracked change."""

    place: Place
    text: str


class Reordering(Struct, frozen=True):
    """Paragraphs in their new order, as tracked changes. Those that are not moved keep theirs."""

    order: tuple[int, ...]
    moved: frozenset[int]


class Edits(Struct):
    bookmarks: dict[str, Place] = {}  # By target id.
    links: list[Jump | WebLink] = []
    replacements: list[Replacement] = []
    comments: list[Comment] = []
    retyped: list[Retyped] = []
    reorderings: list[Reordering] = []
