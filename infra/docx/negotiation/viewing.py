"""A Word file as a text, with some of its tracked changes accepted and the others rejected."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from attestary.commands.ports.word_files import Verdicts
from attestary.domain.errors import Malformed
from attestary.domain.negotiation.text import Block, Field, Line, Revised, Row, Span, Table, Text, joined_spans
from attestary.infra.docx.markup import Element, whole_number
from attestary.infra.docx.negotiation.pieces import FieldParts, Piece
from attestary.infra.docx.negotiation.stories import Stories
from attestary.infra.docx.numbering import Numbering
from attestary.infra.docx.section_breaks import is_only_section_break
from attestary.infra.docx.tracked_changes import LABEL

DEEPEST_TABLE = 15
# Fields whose results Word works out again.
COMPUTED = frozenset(
    (
        *("REF", "PAGEREF", "NOTEREF", "STYLEREF", "SEQ", "LISTNUM", "AUTONUM", "AUTONUMLGL", "AUTONUMOUT"),
        *("PAGE", "NUMPAGES", "SECTIONPAGES", "DATE", "TIME", "SAVEDATE", "PRINTDATE", "FILENAME"),
    )
)


class View(Text):
    """Each line's source is its paragraphs. It has several where the ends of some are hidden."""

    verdicts: Verdicts


@dataclass(slots=True)
class _OpenLine:
    first_revised: int
    paragraphs: list[Element] = field(default_factory=list)
    looks_like: Element | None = None  # The first that has any text.
    spans: list[Span] = field(default_factory=list)
    note_marks: list[tuple[int, str]] = field(default_factory=list)
    fields: dict[FieldParts, list[int]] = field(default_factory=dict)
    length: int = 0
    is_plain: bool = True  # It has no comment and no note.


def is_shown(inserted: Element | None, deleted: Element | None, verdicts: Verdicts) -> bool:
    return (inserted is None or verdicts(inserted.get(LABEL, "")) is not False) and (
        deleted is None or verdicts(deleted.get(LABEL, "")) is not True
    )


class Viewer:
    def __init__(self, stories: Stories, verdicts: Verdicts, *, numbered: bool) -> None:
        self._stories, self._w, self._verdicts = stories, stories.w, verdicts
        self._numbering = Numbering(stories.numbering, stories.w) if numbered else None
        self._numbers: dict[int, str] = {}  # The latest at each depth.
        self._offset = 0
        self._revised: list[Revised] = []
        self._comment_places: dict[str, list[int]] = {}
        self._notes: dict[Element, str] = {}
        self._note_counts = {self._w.footnoteReference: 0, self._w.endnoteReference: 0}

    def view(self) -> View:
        body, notes = self._blocks(self._stories.body, 0), []
        for note, label in list(self._notes.items()):
            notes.append(Row([blocks := self._blocks(note, 1)], source=note))
            if isinstance(blocks[0], Line):
                blocks[0].number = label
        view = View(body, notes, self._revised, self._comment_places)
        view.verdicts = self._verdicts
        return view

    def _blocks(self, parent: Element, depth: int) -> list[Block]:
        blocks, line = list[Block](), self._opened()
        for child in self._children(parent, self._w.p, self._w.tbl):
            if child.tag == self._w.p:
                if not line.paragraphs and (known := self._stories.plain_lines.get(child)):
                    blocks.append(self._again(known, child))
                elif self._read_paragraph(child, line):
                    blocks.append(closed := self._closed(line))
                    if line.is_plain and len(self._revised) == line.first_revised:
                        self._stories.plain_lines[child] = closed
                    line = self._opened()
                continue
            self._end_stretch(blocks, line, needs_a_line=False)
            if rows := self._rows(child, depth):
                blocks.append(Table(rows, source=child))
            line = self._opened()
        self._end_stretch(blocks, line, needs_a_line=not blocks)
        return blocks

    def _opened(self) -> _OpenLine:
        return _OpenLine(first_revised=len(self._revised))

    def _end_stretch(self, blocks: list[Block], line: _OpenLine, *, needs_a_line: bool) -> None:
        """The last paragraph's end is hidden, and there is no next one to join it with."""
        own = self._revised[line.first_revised :]
        if line.length or needs_a_line:
            self._revised[line.first_revised :] = [*own[:-1], *(end._replace(text="") for end in own[-1:])]
            blocks.append(self._closed(line))
        elif blocks and isinstance(blocks[-1], Line):  # It is told as what follows the paragraph before.
            at = self._offset - 1
            self._revised[line.first_revised :] = [one._replace(start=at, end=at) for one in own[-1:] + own[:-1]]

    def _children(self, parent: Element, *tags: str) -> Iterator[Element]:
        w = self._w
        for child in parent:
            if child.tag in tags:
                yield child
            elif child.tag in (w.sdt, w.sdtContent, w.customXml):
                yield from self._children(child, *tags)

    def _rows(self, table: Element, depth: int) -> list[Row]:
        if depth > DEEPEST_TABLE:
            raise Malformed("too_deep", f"The file has tables within tables, more than {DEEPEST_TABLE} deep.")
        w, rows = self._w, []
        for row in self._children(table, w.tr):
            inserted, deleted = self._revisions_in(row.find(w.trPr))
            cells = list(self._children(row, w.tc))
            start, noted = self._offset, len(self._revised)
            if cells and is_shown(inserted, deleted, self._verdicts):
                widths = [whole_number(w.value(cell.find(w.tcPr), w.gridSpan), 1) for cell in cells]
                rows.append(Row([self._blocks(cell, depth + 1) for cell in cells], source=row, widths=widths))
            if inserted is not None or deleted is not None:
                own = [one.get(LABEL) for one in (inserted, deleted) if one is not None]
                self._revised[noted:] = [one for one in self._revised[noted:] if one.label not in own]
                words = " | ".join("".join(text.text or "" for text in cell.iter(w.t, w.delText)) for cell in cells)
                self._note_revision(inserted, deleted, words, place=range(start, self._offset), holder=row)
        return rows

    def _read_paragraph(self, paragraph: Element, line: _OpenLine) -> bool:
        """Tells whether its end is shown."""
        length = line.length
        for piece in self._stories.pieces_of(paragraph):
            is_revised = piece.inserted is not None or piece.deleted is not None
            is_seen = not is_revised or is_shown(piece.inserted, piece.deleted, self._verdicts)
            if is_revised:
                self._note_revision(
                    piece.inserted, piece.deleted, piece.text, place=self._next(len(piece.text) * is_seen)
                )
            if not piece.text:
                self._read_wordless(piece, line, is_seen)
            elif is_seen:
                line.spans.append(Span(piece.text, piece.marks))
                if piece.field:
                    line.fields.setdefault(piece.field, [line.length, 0])[1] = line.length + len(piece.text)
                line.length += len(piece.text)
                self._offset += len(piece.text)
        line.paragraphs.append(paragraph)
        inserted, deleted = self._revisions_in(self._stories.end_of(paragraph))
        ends = is_shown(inserted, deleted, self._verdicts)
        if inserted is not None or deleted is not None:
            self._note_revision(inserted, deleted, "\n", place=self._next(int(ends)))
        if line.looks_like is None and (ends or line.length > length):
            line.looks_like = paragraph
        return ends

    def _read_wordless(self, piece: Piece, line: _OpenLine, is_seen: bool) -> None:
        w, tag = self._w, piece.node.tag
        line.is_plain &= tag not in (w.commentRangeStart, w.commentRangeEnd, w.commentReference, *self._note_counts)
        if tag in (w.commentRangeStart, w.commentRangeEnd, w.commentReference):
            self._comment_places.setdefault(piece.node.get(w.id, ""), []).append(self._offset)
        elif tag in self._note_counts and (note := self._stories.note_of(piece.node)) is not None:
            if piece.inserted is not None or piece.deleted is not None:
                words = "".join(text.text or "" for text in note.iter(w.t, w.delText))
                self._note_revision(piece.inserted, piece.deleted, words, place=self._next(0), holder=note)
            if is_seen and note not in self._notes:
                self._note_counts[tag] += 1
                number = self._note_counts[tag]
                self._notes[note] = str(number) if tag == w.footnoteReference else f"e{number}"
                line.note_marks.append((line.length, self._notes[note]))

    def _again(self, known: Line, paragraph: Element) -> Line:
        self._offset += len(known.text) + 1
        line = Line(known.spans, kind=known.kind, source=known.source, fields=known.fields, text=known.text)
        return self._with_number(line, paragraph)

    def _closed(self, line: _OpenLine) -> Line:
        self._offset += 1
        paragraph = line.paragraphs[-1] if line.looks_like is None and line.paragraphs else line.looks_like
        style, _ = self._stories.style_of(paragraph)
        # A numbered clause often has a heading's style for the sake of its number, and is still a paragraph.
        is_heading = style.role in ("heading", "title") and line.length < 150
        closed = Line(
            joined_spans(line.spans),
            kind=f"heading {min(max(style.level, 1), 6)}" if is_heading else "paragraph",
            source=line.paragraphs,
            note_marks=line.note_marks,
            fields=[
                Field(start, end, " ".join(parts.code.split()), parts)
                for parts, (start, end) in line.fields.items()
                if parts.is_whole and next(iter(parts.code.upper().split()), "") in COMPUTED
            ],
        )
        return self._with_number(closed, paragraph)

    def _with_number(self, line: Line, paragraph: Element | None) -> Line:
        if (
            self._numbering is None
            or paragraph is None
            or (not line.text and is_only_section_break(paragraph, self._w))
        ):
            return line
        style, style_id = self._stories.style_of(paragraph)
        if style.list_id and (counted := self._numbering.advance(style.list_id, style.list_level, style_id)):
            above = {depth: number for depth, number in self._numbers.items() if depth < counted.depth}
            line.number = counted.label or "•" * (counted.format == "bullet")
            line.depth, line.numbers_above = counted.depth, tuple(reversed(above.values()))
            if counted.label:
                self._numbers = above | {counted.depth: counted.label}
        return line

    def _revisions_in(self, properties: Element | None) -> tuple[Element | None, Element | None]:
        if properties is None:
            return None, None
        w = self._w
        return next(properties.iterchildren(w.ins, w.moveTo), None), next(
            properties.iterchildren(w.del_, w.moveFrom), None
        )

    def _next(self, length: int) -> range:
        return range(self._offset, self._offset + length)

    def _note_revision(
        self,
        inserted: Element | None,
        deleted: Element | None,
        text: str,
        *,
        place: range,
        holder: Element | None = None,
    ) -> None:
        """A piece that one person inserted and another deleted is noted for each."""
        w = self._w
        whole: Literal["row", "note"] | None = None if holder is None else "row" if holder.tag == w.tr else "note"
        for revision in (one for one in (inserted, deleted) if one is not None):
            other = deleted if revision is inserted else inserted
            is_alone = other is None or (revision is deleted and is_shown(inserted, None, self._verdicts))
            self._revised.append(
                Revised(
                    start=place.start,
                    end=place.stop if is_alone or revision is deleted else place.start,
                    kind="inserted" if revision is inserted else "deleted",
                    text=text,
                    author=revision.get(w.author, ""),
                    date=revision.get(w.date, ""),
                    label=revision.get(LABEL, ""),
                    source=revision if holder is None else (revision, holder),
                    whole=whole,
                    is_cancelled=not is_alone,
                )
            )
