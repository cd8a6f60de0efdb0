"""A document as every converter sees it. What has no place here, such as a script, cannot reach any output."""

from collections.abc import Iterable, Iterator
from typing import Literal, TypeAlias

from msgspec import Struct

Align = Literal["", "left", "center", "right", "justify"]

YELLOW = "ffff00"


class Marks(Struct, frozen=True):
    bold: bool = False
    italic: bool = False
    underline: bool = False
    strike: bool = False
    code: bool = False
    script: Literal["", "sub", "sup"] = ""
    highlight: str = ""  # Six hexadecimal digits.
    href: str = ""
    link_title: str = ""
    document_id: str = ""  # Of the document that it links to.
    document_title: str = ""


class Text(Struct):
    text: str  # "\n" breaks the line.
    marks: Marks = Marks()


class Picture(Struct):
    src: str
    alt: str = ""
    width: int = 0  # In CSS pixels. 0 is its own size.
    href: str = ""
    percent: int = 0  # Of the line, in place of a width.
    height: int = 0
    title: str = ""
    align: str = ""
    caption: str = ""


class Anchor(Struct):
    id: str


Inline: TypeAlias = Text | Picture | Anchor


class Paragraph(Struct):
    inlines: list[Inline]
    align: Align = ""
    level: int = 0  # Of a heading, from 1.

    @property
    def text(self) -> str:
        return "".join(inline.text for inline in self.inlines if isinstance(inline, Text))

    @property
    def is_blank(self) -> bool:
        return not self.text.strip() and not any(isinstance(inline, Picture) for inline in self.inlines)


class List(Struct):
    items: list[list["Block"]]
    numerals: str = ""  # "1", "a", "A", "i" or "I". None makes bullets.
    start: int = 1
    outline: tuple[int, ...] | None = None  # In legal numbering, what leads its numbers: (2, 1) gives 2.1.1.
    checked: list[bool] = []  # In a list of tasks, whether each is done.

    def number_as_outline(self, above: tuple[int, ...] = ()) -> None:
        self.numerals, self.outline = "1", above
        for number, item in enumerate(self.items, self.start):
            start = 1
            for inner in item:
                if isinstance(inner, List) and inner.numerals:
                    inner.start, start = start, start + len(inner.items)
                    inner.number_as_outline((*above, number))


class Quote(Struct):
    blocks: list["Block"]


class Code(Struct):
    text: str
    language: str = ""


class Rule(Struct):
    pass


class PageBreak(Struct):
    pass


class Section(Struct):
    """The editor's columns, which a page does not show."""

    type: str  # "columnSection" or "sectionBreak".
    columns: int | None
    blocks: list["Block"]


class Cell(Struct):
    blocks: list["Block"]
    colspan: int = 1
    rowspan: int = 1
    is_header: bool = False
    widths: tuple[int, ...] = ()  # Of its columns, in CSS pixels, where someone has set them.
    column: int = 0


class Table(Struct):
    """Make one with `tables.table_of`, so that its cells fill a rectangle."""

    rows: list[list[Cell]]
    columns: int


Block: TypeAlias = Paragraph | List | Quote | Code | Rule | PageBreak | Section | Table


def plain(text: str, level: int = 0) -> Paragraph:
    return Paragraph([Text(text)] if text else [], level=level)


def walk(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        match block:
            case List():
                yield from walk(inner for item in block.items for inner in item)
            case Quote() | Section():
                yield from walk(block.blocks)
            case Table():
                yield from walk(inner for row in block.rows for cell in row for inner in cell.blocks)


def paragraphs_in(blocks: Iterable[Block]) -> Iterator[Paragraph]:
    return (block for block in walk(blocks) if isinstance(block, Paragraph))


def text_of(blocks: Iterable[Block]) -> str:
    return "\n".join(block.text for block in walk(blocks) if isinstance(block, Paragraph | Code))


def anchors_in(blocks: Iterable[Block]) -> list[str]:
    return [each.id for paragraph in paragraphs_in(blocks) for each in paragraph.inlines if isinstance(each, Anchor)]


def href_of(inline: Inline) -> str:
    return inline.marks.href if isinstance(inline, Text) else inline.href if isinstance(inline, Picture) else ""
