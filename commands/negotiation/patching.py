"""Makes a Word file say what another text says, by tracked changes."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from attestary.commands.ports.word_files import Stamp, WordFile
from attestary.domain.errors import Conflict
from attestary.domain.negotiation.comparing import Comparison, Edit, Insertion
from attestary.domain.negotiation.exchanges import OURS
from attestary.domain.negotiation.text import FORMATS, Line, Marks, Part, Span, Text, lines_in, near

PATCH = "patch"  # The label of the changes that are being made.


class Attribution(NamedTuple):
    """Each gives None for a character that is in a change only because the rest of its word is."""

    usual: Stamp
    writer: Callable[[int], Stamp | None] = lambda _: None  # By an offset of the new text.
    deleter: Callable[[int], Stamp | None] = lambda _: None  # By an offset of the old text.


NOBODY = Attribution(Stamp("", "", PATCH))


def as_it_stands(label: str) -> bool:
    """The view that the editor's text follows: our edits are in it, and no suggestion is."""
    return label in (OURS, PATCH)


def both_sides(_label: str) -> None:
    """The view that shows all that was inserted and all that was deleted."""


def all_accepted(_label: str) -> bool:
    return True


def patch(file: WordFile, comparison: Comparison, by: Attribution, *, formats: Marks = FORMATS) -> None:
    """The old text of the comparison is the file's view."""
    view = comparison.old
    for part, before, after in list(comparison.restylings(formats)):
        file.restyle(view, part, on=after - before, off=before - after, stamp=by.usual)
    for insertion in comparison.insertions:
        _insert_parts(file, comparison, insertion, by)
    for parts in (*comparison.deletions, *([note] for note in comparison.lost_notes)):
        for one in parts:
            file.delete_parts([one], _stamp_of(one, by.deleter, by.usual))
    for edit in reversed(list(_with_whole_fields(view, comparison.edits))):
        written, deleted = list(_by_author(edit.new, by.writer)), list(_by_author(edit.old, by.deleter))
        usual = next((stamp for _, stamp in written + deleted if stamp), by.usual)
        spans = [
            (span, stamp or usual)
            for part, stamp in written
            for span in comparison.new.spans_between(part.start, part.stop)
        ]
        if spans:
            file.insert(view, edit.old, spans)
        for part, stamp in reversed(deleted):
            file.delete(view, part.start, part.stop, stamp or usual)


def replace(file: WordFile, view: Text, part: range, text: str, stamp: Stamp) -> None:
    """As a suggestion does: the new text takes the formatting of the old."""
    [whole] = _with_whole_fields(view, [Edit(part, range(len(view.flat), len(view.flat) + len(text)))])
    if text := view.flat[whole.old.start : part.start] + text + view.flat[part.stop : whole.old.stop]:
        file.insert(view, whole.old, [(Span(text), stamp)])
    if whole.old:
        file.delete(view, whole.old.start, whole.old.stop, stamp)


def accept_patch(file: WordFile) -> None:
    file.resolve(lambda label: label == PATCH or None)


def unsendable(cause: str, place: str) -> Conflict:
    return Conflict("cannot_send", f"{cause}, so nothing was sent. The place is {near(place)}.", place=place[:500])


def _insert_parts(file: WordFile, comparison: Comparison, insertion: Insertion, by: Attribution) -> None:
    def model(line: Line) -> Line:
        """The nearest paragraph of its kind that the file has, and beside it if there is one."""
        new, place = comparison.new, comparison.new.place_of(line.start)
        others = sorted(
            new.lines[max(0, place - 200) : place + 200], key=lambda other: abs(new.place_of(other.start) - place)
        )
        for other in others:
            if other.text and other.kind == line.kind and (other.stretch == line.stretch or line.kind != "paragraph"):
                offsets = (comparison.old_offset(offset) for offset in (other.start + 1, other.end))
                if (offset := next((one for one in offsets if one is not None), None)) is not None:
                    return comparison.old.line_at(offset)
        return insertion.beside if isinstance(insertion.beside, Line) else Line([], source=[])

    def stamp(part: Part) -> Stamp:
        return _stamp_of(part, by.writer, by.usual)

    file.insert_parts(insertion.parts, insertion.beside, is_after=insertion.is_after, model=model, stamp=stamp)


def _stamp_of(part: Part, author: Callable[[int], Stamp | None], usual: Stamp) -> Stamp:
    offsets = (offset for line in lines_in([part]) for offset in range(line.start, line.end))
    return next(filter(None, map(author, offsets)), usual)


def _by_author(part: range, author: Callable[[int], Stamp | None]) -> Iterator[tuple[range, Stamp | None]]:
    """A person's run of characters has the time of the last of them."""
    stamps = [author(offset) for offset in part]
    latest, start = next(filter(None, stamps), None), part.start
    filled = [latest := stamp or latest for stamp in stamps]
    for _, own in groupby(filled, key=lambda stamp: stamp and stamp.author):
        run = list(own)
        yield range(start, start := start + len(run)), max(filter(None, run), default=None)


def _with_whole_fields(view: Text, edits: list[Edit]) -> Iterator[Edit]:
    """Word would undo an edit inside a field's result, so the whole field becomes plain text."""
    first: Edit | None = None
    last, low, high = first, 0, 0
    for edit in edits:
        start, end = edit.old.start, edit.old.stop
        for line in view.lines_between(start, end):
            for field in line.fields:
                if line.start + field.start < edit.old.stop and edit.old.start < line.start + field.end:
                    start, end = min(start, line.start + field.start), max(end, line.start + field.end)
        if first and last and start >= high:
            yield _widened(first, last, low, high)
            first = None
        if first is None:
            first, low = edit, start
        last, high = edit, end
    if first and last:
        yield _widened(first, last, low, high)


def _widened(first: Edit, last: Edit, low: int, high: int) -> Edit:
    return Edit(range(low, high), range(first.new.start - first.old.start + low, last.new.stop + high - last.old.stop))
