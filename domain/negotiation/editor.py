"""Between a text and the editor's content. There the notes follow the body, after a rule, each in a quotation."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property

from attestary.domain.documents.content import flow as signs
from attestary.domain.documents.content.flow import ATOM, BOX, LINE, Flow, FlowBuilder, Form, without_signs
from attestary.domain.documents.content.sanitising import is_safe_url
from attestary.domain.negotiation.text import (
    BREAK,
    FORMATS,
    LINK,
    Block,
    Line,
    Marks,
    Row,
    Span,
    Table,
    Text,
    joined_spans,
)

_SIGNS = str.maketrans({signs.BREAK: BREAK, "\n": BREAK, ATOM: None})


def flow_from(text: Text) -> Flow:
    tokens = FlowBuilder()
    _write_blocks(tokens, text.body, 0)
    if text.notes:
        tokens.add(BOX, Form("horizontalRule"))
    for note in text.notes:
        tokens.add(BOX, Form("blockquote"))
        _write_blocks(tokens, note.cells[0], 1)
    return tokens.build()


class EditorText(Text):
    """Each line's source is the place of its first token."""

    def __init__(self, flow: Flow, *, has_notes: bool) -> None:
        self.flow = flow
        self.unsendable: list[str] = []  # Pictures, rules and the like, which a Word file of ours cannot be given.
        blocks, notes = flow.blocks, _notes_among(flow) if has_notes else range(0)
        body = self._blocks([*blocks[: notes.start], *blocks[notes.stop :]], "")
        quotations = (block for block in blocks[notes.start : notes.stop] if block.children)
        super().__init__(body or [Line([])], [Row([self._blocks(block.children, "note ")]) for block in quotations])

    def token_at(self, offset: int) -> int:
        line = self.line_at(offset)
        if line.source is None:
            return len(self.flow)
        first, wanted = int(line.source) + 1, offset - line.start
        token = first + wanted
        while missing := wanted - (token - first - self.flow.chars.count(ATOM, first, token)):
            token += missing
        return token

    def units_at(self, offset: int) -> int:
        """As the API counts."""
        return max(0, self.flow.offset_at(self.token_at(offset)))

    def offset_of(self, token: int) -> int:
        start = self.flow.chars.rfind(LINE, 0, token)
        line = self._lines_by_token.get(start, self.lines[0])
        return line.start + max(0, token - start - 1 - self.flow.chars.count(ATOM, max(start, 0), token))

    @cached_property
    def _lines_by_token(self) -> dict[int, Line]:
        return {line.source: line for line in self.lines}

    def _blocks(self, blocks: Sequence[signs.Block], within: str) -> list[Block]:
        return [found for block in blocks for found in self._block(block, within)]

    def _block(self, block: signs.Block, within: str) -> Iterator[Block]:
        form = self.flow.forms[block.start]
        if self.flow.chars[block.start] == LINE:
            kind = f"heading {form.attrs.get('level', 1)}" if form.type == "heading" else "paragraph"
            yield Line(self._spans(block), kind=within + kind, source=block.start)
        elif form.type == "table":
            rows = [[self._blocks(cell.children, "") or [Line([])] for cell in row.children] for row in block.children]
            if any(rows):
                yield Table([Row(cells) for cells in rows if cells])
        elif block.children:
            yield from self._blocks(block.children, f"{within}{form.type} ")
        else:
            self.unsendable.append(form.type)

    def _spans(self, block: signs.Block) -> list[Span]:
        spans: list[Span] = []
        for start, end, form in self.flow.runs(block.start + 1, block.end):
            marks = _marks_of(form) if form.type == "text" else spans[-1].marks if spans else frozenset()
            spans.append(Span(self.flow.chars[start:end].translate(_SIGNS), marks))
            if form.type not in ("text", "hardBreak", "noteMark"):
                self.unsendable.append(form.type)
        return joined_spans(spans)


def _notes_among(flow: Flow) -> range:
    """The last quotations at the top level, with the rule before them. What follows them is more of the body."""
    types = [flow.forms[block.start].type for block in flow.blocks]
    ruled = [place for place in range(len(types) - 1) if types[place : place + 2] == ["horizontalRule", "blockquote"]]
    start = end = ruled[-1] + 1 if ruled else len(types)
    while end < len(types) and types[end] == "blockquote":
        end += 1
    while not ruled and start and types[start - 1] == "blockquote":
        start -= 1
    return range(start - bool(ruled), end)


def _marks_of(form: Form) -> Marks:
    link = form.attrs.get("link")
    address = [f"{LINK}{link.get('href')}"] if isinstance(link, dict) else []
    return frozenset((*FORMATS.intersection(form.attrs), *address))


def _write_blocks(tokens: FlowBuilder, blocks: list[Block], depth: int) -> None:
    for block in blocks:
        if isinstance(block, Line):
            _write_line(tokens, block, depth)
            continue
        tokens.add(BOX, Form("table", depth=depth))
        for row in block.rows:
            tokens.add(BOX, Form("tableRow", depth=depth + 1))
            for cell, width in zip(row.cells, row.widths, strict=True):
                tokens.add(BOX, Form("tableCell", {"colspan": width} if width > 1 else {}, depth + 2))
                _write_blocks(tokens, cell, depth + 3)


def _write_line(tokens: FlowBuilder, line: Line, depth: int) -> None:
    kind, _, level = line.kind.partition(" ")
    attrs = {name: value for name, value in (("level", level and int(level)), ("number", line.number)) if value}
    tokens.add(LINE, Form(kind, attrs, depth))
    marks_due, at = list(line.note_marks), 0
    for text, marks in line.spans:
        while marks_due and marks_due[0][0] <= at + len(text):
            place, label = marks_due.pop(0)
            _write_text(tokens, text[: place - at], marks)
            tokens.add(ATOM, Form("noteMark", {"label": label}))
            text, at = text[place - at :], place
        _write_text(tokens, text, marks)
        at += len(text)
    for _, label in marks_due:
        tokens.add(ATOM, Form("noteMark", {"label": label}))


def _write_text(tokens: FlowBuilder, text: str, marks: Marks | None) -> None:
    for place, part in enumerate(text.split(BREAK)):
        if place:
            tokens.add(signs.BREAK, Form("hardBreak"))
        tokens.add(without_signs(part), _form_of(marks or frozenset()))


@cache
def _plain_form(formats: Marks) -> Form:
    return Form("text", {name: {} for name in sorted(formats)})


def _form_of(marks: Marks) -> Form:
    form = _plain_form(marks & FORMATS)
    address = next((mark.removeprefix(LINK) for mark in marks if mark.startswith(LINK)), "")
    return Form("text", form.attrs | {"link": {"href": address}}) if address and is_safe_url(address) else form
