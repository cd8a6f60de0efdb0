"""A contract's text in the one shape that a Word file and the editor's content can both be read into."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any, Literal, NamedTuple

BREAK = "\v"  # Of a line within a paragraph. A paragraph ends with a newline.
FORMATS = frozenset(("bold", "italic", "underline", "strike", "subscript", "superscript"))
HIDDEN = "hidden"  # Word can hide text. The editor shows it, so that nothing is agreed to unseen.
DISGUISES = frozenset(("white", "tiny", "double strike"))  # They change what a reader sees, and the editor lacks them.
RESTYLED = "restyled"  # Its formatting has a tracked change.
LINK = "link "  # With the address after it.

Marks = frozenset[str]


class Span(NamedTuple):
    text: str
    marks: Marks | None = None  # None takes the formatting of the text around it.


class Field(NamedTuple):
    """Text that Word works out for itself, such as the number of the clause that a reference points at."""

    start: int  # Within its line.
    end: int
    code: str
    source: Any


@dataclass(eq=False, slots=True)
class Line:
    """A paragraph."""

    spans: list[Span]
    kind: str = "paragraph"  # Or "heading 2". The editor's also says what holds it, such as a list.
    source: Any = None
    number: str = ""
    depth: int | None = None  # Its level in Word's numbering, from 0.
    numbers_above: tuple[str, ...] = ()  # Of the clauses that it is within, the nearest first.
    note_marks: list[tuple[int, str]] = field(default_factory=list)
    fields: list[Field] = field(default_factory=list)
    text: str = ""
    start: int = 0  # In the whole text.
    stretch: int = 0  # Lines that stand next to each other in one cell, note or body have the same.

    def __post_init__(self) -> None:
        self.text = self.text or "".join([span.text for span in self.spans])

    @property
    def end(self) -> int:
        """The place of its newline."""
        return self.start + len(self.text)


@dataclass(eq=False, slots=True)
class Row:
    """Of a table. A note is a row with one cell."""

    cells: list[list["Block"]]
    source: Any = None
    widths: list[int] = field(default_factory=list)  # In columns.


@dataclass(eq=False, slots=True)
class Table:
    rows: list[Row]
    source: Any = None


Block = Line | Table
Part = Line | Table | Row


class Revised(NamedTuple):
    """A piece of a tracked change. One that a view hides has no length there."""

    start: int
    end: int
    kind: Literal["inserted", "deleted"]
    text: str
    author: str
    date: str
    label: str
    source: Any
    whole: Literal["row", "note"] | None = None  # Then `text` is all of that row or note.
    is_cancelled: bool = (
        False  # It was inserted and then deleted, and would be hidden if this change were turned round.
    )


@dataclass(eq=False)
class Text:
    body: list[Block]
    notes: list[Row]
    revised: list[Revised] = field(default_factory=list)
    comment_places: dict[str, list[int]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.lines: list[Line] = []
        self._stretches = count()
        self._place(self.body)
        for note in self.notes:
            self._place(note.cells[0])

    @cached_property
    def flat(self) -> str:
        return "".join([f"{line.text}\n" for line in self.lines])

    def line_at(self, offset: int) -> Line:
        return self.lines[self.place_of(offset)]

    def place_of(self, offset: int) -> int:
        return bisect_right(self.lines, offset, key=lambda line: line.start) - 1

    def lines_between(self, start: int, end: int) -> list[Line]:
        return self.lines[self.place_of(start) : self.place_of(end) + 1]

    def spans_between(self, start: int, end: int) -> Iterator[Span]:
        for line in self.lines_between(start, end):
            at = line.start
            for text, marks in (*line.spans, Span("\n")):
                if part := text[max(0, start - at) : max(0, end - at)]:
                    yield Span(part, marks)
                at += len(text)

    def field_at(self, start: int, end: int) -> Field | None:
        """The one whose result holds all of this range."""
        line = self.line_at(start)
        return next(
            (one for one in line.fields if line.start + one.start <= start <= end <= line.start + one.end), None
        )

    def _place(self, blocks: list[Block]) -> None:
        stretch = next(self._stretches)
        for block in blocks:
            if isinstance(block, Line):
                block.start, block.stretch = self.lines[-1].end + 1 if self.lines else 0, stretch
                self.lines.append(block)
            else:
                for cell in (cell for row in block.rows for cell in row.cells):
                    self._place(cell)
                stretch = next(self._stretches)


def lines_in(parts: Iterable[Part]) -> Iterator[Line]:
    for part in parts:
        if isinstance(part, Line):
            yield part
        elif isinstance(part, Table):
            yield from lines_in(part.rows)
        else:
            yield from lines_in(block for cell in part.cells for block in cell)


def words_of(parts: Iterable[Part]) -> str:
    return "\n".join([line.text for line in lines_in(parts)])


def joined_spans(spans: Sequence[Span]) -> list[Span]:
    joined: list[Span] = []
    for span in spans:
        if joined and joined[-1].marks == span.marks:
            joined[-1] = Span(joined[-1].text + span.text, span.marks)
        elif span.text:
            joined.append(span)
    return joined


def near(text: str) -> str:
    """For a message that names a place."""
    line = " ".join(text.split())
    return f"“{line[:80]}…”" if len(line) > 80 else f"“{line}”"
