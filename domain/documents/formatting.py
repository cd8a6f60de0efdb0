"""What differs between two versions where their words are the same: marks, kinds of block, numbering and pictures."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, groupby
from typing import Any, NamedTuple

from msgspec import Struct

from attestary.domain.documents.content.flow import LINE, Block, Flow, Form
from attestary.domain.documents.content.schema import CONTAINERS, DEFAULTS, LISTS
from attestary.domain.documents.diffs import lines_of
from attestary.domain.documents.matching import Match, gaps, matches, word_matches
from attestary.domain.documents.yjs.updates import utf16_length

Labels = tuple[str, ...]

_UNSTATED = DEFAULTS | {"textAlign": "left", "type": "1"}


class Reformatting(Struct):
    """Words whose format changed: UTF-16 offsets into a line of the new text, counted from 1."""

    line: int
    start: int
    end: int
    text: str
    before: list[str]
    after: list[str]


class Formatting(NamedTuple):
    changes: list[Reformatting]
    lines: set[int]  # Of the new text, from 0: those that were changed themselves, and not just renumbered.


class _Line(NamedTuple):
    text: str
    marks: list[Labels]  # For each character.
    blocks: Labels  # From the outermost that holds it.
    number: Labels  # Its own in a numbered list, if it opens an item.


class _Page:
    """A flow as lines of text, and the pictures and rules that stand between them."""

    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self.lines: list[_Line] = []
        self.fixtures: list[tuple[str, int]] = []  # Each with the number of lines before it.
        for block in flow.blocks:
            self._read(block, blocks=(), number=())

    def _read(self, block: Block, *, blocks: Labels, number: Labels) -> None:
        form = self._flow.forms[block.start]
        blocks = (*blocks, _label(form.type, form.attrs))
        if self._flow.chars[block.start] == LINE:
            self._read_lines(block, blocks=blocks, number=number)
        elif not block.children and form.type not in CONTAINERS:
            self.fixtures.append((blocks[-1], len(self.lines)))
        for place, child in enumerate(block.children):
            inherited = number if place == 0 and form.type not in LISTS else ()
            self._read(child, blocks=blocks, number=_number(form, place) or inherited)

    def _read_lines(self, block: Block, *, blocks: Labels, number: Labels) -> None:
        flow, marks = self._flow, list[Labels]()
        for start, end, form in flow.runs(block.start + 1, block.end):
            labels = tuple(sorted(_label(name, attrs) for name, attrs in form.attrs.items()))
            marks += [labels] * len(flow.text_of(start, end))
        text, at = flow.text_of(block.start + 1, block.end), 0
        for line in lines_of(text) or [""]:
            self.lines.append(_Line(line, marks[at : at + len(line)], blocks, number if at == 0 else ()))
            at += len(line) + 1 + text.startswith("\r\n", at + len(line))


def formatting_between(old_flow: Flow, new_flow: Flow) -> Formatting:
    old, new = _Page(old_flow), _Page(new_flow)
    changes, lines, compared = [], set(), set()
    for old_at, new_at, stretch in _same_words(old.lines, new.lines):
        was, line = old.lines[old_at], new.lines[new_at]
        found = list(_changed_marks(was, line, stretch, new_at))
        if new_at not in compared and (was.blocks, was.number) != (line.blocks, line.number):
            before, after = [*was.blocks, *was.number], [*line.blocks, *line.number]
            changes.append(Reformatting(new_at + 1, 0, utf16_length(line.text), line.text, before, after))
        # An item that is put in or taken out renumbers those after it, and the diff of the text already shows it.
        if found or was.blocks != line.blocks or (was.number != line.number and old_at == new_at):
            lines.add(new_at)
        compared.add(new_at)
        changes += found
    changes += _changed_fixtures(old, new)
    return Formatting(sorted(changes, key=lambda change: change.line), lines)


def _same_words(old: list[_Line], new: list[_Line]) -> Iterator[tuple[int, int, Match]]:
    """An old line, a new line, and a stretch of characters that they share."""
    old_texts, new_texts = [line.text for line in old], [line.text for line in new]
    same = matches(old_texts, new_texts)
    for old_at, new_at, count in same:
        for step in range(count):
            yield old_at + step, new_at + step, Match(0, 0, len(new_texts[new_at + step]))
    for removed, added in gaps(same, len(old), len(new)):
        before, after = old_texts[removed.start : removed.stop], new_texts[added.start : added.stop]
        old_starts, new_starts = ([*accumulate((len(one) + 1 for one in side), initial=0)] for side in (before, after))
        text = "\n".join(after)
        for match in word_matches("\n".join(before), text):
            old_at, new_at = match.old, match.new
            for part in text[match.new : match.new + match.size].split("\n"):
                old_line, new_line = bisect_right(old_starts, old_at) - 1, bisect_right(new_starts, new_at) - 1
                if any(map(str.isalnum, part)):
                    stretch = Match(old_at - old_starts[old_line], new_at - new_starts[new_line], len(part))
                    yield removed.start + old_line, added.start + new_line, stretch
                old_at, new_at = old_at + len(part) + 1, new_at + len(part) + 1


def _changed_marks(old: _Line, new: _Line, stretch: Match, line: int) -> Iterator[Reformatting]:
    before = old.marks[stretch.old : stretch.old + stretch.size]
    after = new.marks[stretch.new : stretch.new + stretch.size]
    if before == after:
        return
    at, offset = stretch.new, utf16_length(new.text[: stretch.new])
    for (was, marks), run in groupby(zip(before, after, strict=True)):
        text = new.text[at : at + len(list(run))]
        end = offset + utf16_length(text)
        if was != marks:
            yield Reformatting(line + 1, offset, end, text, before=list(was), after=list(marks))
        at, offset = at + len(text), end


def _changed_fixtures(old: _Page, new: _Page) -> Iterator[Reformatting]:
    """They have no text, so each is told at the line that follows it."""
    before, after = ([label for label, _ in page.fixtures] for page in (old, new))
    for removed, added in gaps(matches(before, after), len(before), len(after)):
        line = new.fixtures[added.start][1] if added else min(old.fixtures[removed.start][1], len(new.lines))
        yield Reformatting(line + 1, 0, 0, "", before[removed.start : removed.stop], after[added.start : added.stop])


def _label(name: str, attrs: dict[str, Any]) -> str:
    """Such as `bold`, or `heading level=2`."""
    stated = [f"{key}={value}" for key, value in sorted(attrs.items()) if value != _UNSTATED.get(key)]
    return " ".join([name, *stated])


def _number(form: Form, place: int) -> Labels:
    return (f"number {form.attrs.get('start', 1) + place}",) if form.type == "orderedList" else ()
