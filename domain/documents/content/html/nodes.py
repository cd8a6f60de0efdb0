"""What HTML means, by the editor's names for its nodes and marks. It holds more than the editor or a page can show."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

Attrs: TypeAlias = dict[str, Any]

WHITE_SPACE = " \t\n\r\f"
CHECK_BOXES = {False: "☐", True: "☒"}


@dataclass(slots=True)
class Run:
    """Text, with the white space of the source."""

    text: str
    marks: Attrs
    is_preformatted: bool = False  # Its spaces and newlines are meant.


@dataclass(slots=True)
class InlineNode:
    """A `hardBreak`, an `image` or a live editor's own type."""

    type: str
    attrs: Attrs
    marks: Attrs = field(default_factory=dict)


@dataclass(slots=True)
class Target:
    """A place that a link to `#id` leads to."""

    id: str


Inline: TypeAlias = Run | InlineNode | Target


@dataclass(slots=True)
class Line:
    """A block of text: a `paragraph`, `heading` or `codeBlock`, or a live editor's own type."""

    type: str
    attrs: Attrs
    inlines: list[Inline] = field(default_factory=list)
    is_implied: bool = False  # It has no tag of its own.

    @property
    def is_blank(self) -> bool:
        return all(isinstance(each, Run) and not each.text.strip(WHITE_SPACE) for each in reversed(self.inlines))


@dataclass(slots=True)
class Box:
    """Any other block. A list holds only its items, and a table only its rows."""

    type: str
    attrs: Attrs = field(default_factory=dict)
    children: list["Line | Box"] = field(default_factory=list)


Node: TypeAlias = Line | Box
