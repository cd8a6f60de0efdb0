"""Changes in a Word file, each as one stretch of text that a suggestion can replace."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from attestary.domain.negotiation.comparing import Comparison
from attestary.domain.negotiation.text import Line, Part, Revised, Text, lines_in, words_of


@dataclass(eq=False)
class Proposed:
    start: int
    end: int
    text: str
    pieces: list[Revised] = field(default_factory=list)  # None for a change that was not tracked.
    is_row: bool = False  # Then `text` is the new row's, or `rows_gone` the old one's.
    rows_gone: str = ""
    notes: list[str] = field(default_factory=list)  # The words of the notes that it brings.

    @property
    def label(self) -> str:
        return self.pieces[0].label

    def touches(self, other: "Proposed") -> bool:
        return self.start <= other.end + 1 and other.start <= self.end + 1


def tracked_changes(view: Text) -> list[Proposed]:
    """Pieces that stand together and have one label and one author are one change. `text` is the side not shown."""
    changes: list[Proposed] = []
    for piece in view.revised:
        last = changes[-1] if changes else None
        if last is None or not _goes_on(view, last, piece):
            changes.append(last := Proposed(piece.start, piece.start, ""))
        last.pieces.append(piece)
        last.end = piece.end
        if piece.whole == "row":
            last.is_row = True
            last.text, last.rows_gone = (piece.text, "") if piece.start == piece.end else ("", piece.text)
        elif piece.whole == "note":
            last.notes += [piece.text.strip()] * (piece.kind == "inserted")
        elif piece.start == piece.end and not piece.is_cancelled:
            last.text += piece.text
    return changes


def untracked_changes(comparison: Comparison) -> list[Proposed]:
    """In the old text's offsets."""
    new = comparison.new
    changes = [
        Proposed(one.old.start, one.old.stop, new.flat[one.new.start : one.new.stop]) for one in comparison.edits
    ]
    for parts, beside, is_after in comparison.insertions:
        lines = list(lines_in([beside]))
        at, words = lines[-1].end if is_after else lines[0].start, words_of(parts)
        if _are_lines([*parts, beside]):
            changes.append(Proposed(at, at, f"\n{words}" if is_after else f"{words}\n"))
        else:
            changes.append(Proposed(at, at, words, is_row=True))
    for parts in comparison.deletions:
        first, *_, last = list(lines_in(parts)) * 2
        if _are_lines(parts):
            changes.append(as_whole_lines(comparison.old, Proposed(first.start, last.end + 1, "")))
        else:
            changes.append(Proposed(first.start, last.end, "", is_row=True, rows_gone=words_of(parts)))
    return sorted(changes, key=lambda change: (change.start, change.end))


def as_whole_lines(view: Text, change: Proposed) -> Proposed:
    """Word ends a paragraph with its mark, and the editor begins one with it. So whole ones take the newline before."""
    line, original = view.line_at(change.start), view.flat[change.start : change.end]
    sides = [side for side in (original, change.text) if side]
    if change.is_row or not sides:
        return change
    before = view.lines[view.place_of(change.start) - 1] if change.start == line.start and change.start else None
    if before and before.stretch == line.stretch and all(side.endswith("\n") for side in sides):
        if original or before.kind == line.kind:
            change.start, change.end = change.start - 1, change.end - 1
            change.text = change.text and f"\n{change.text[:-1]}"
    elif original.endswith("\n") and not _is_one_stretch(view, change.start, change.end):
        change.end, change.text = change.end - 1, change.text.removesuffix("\n")  # A cell's last paragraph stays.
    return change


def with_changes(text: str, changes: Sequence[Proposed], start: int, end: int) -> str:
    """That part of the text, once they are made."""
    return "".join(_parts_with(text, sorted(changes, key=lambda change: (change.start, change.end)), start, end))


def _parts_with(text: str, changes: Sequence[Proposed], start: int, end: int) -> Iterator[str]:
    for change in changes:
        yield text[start : change.start] + change.text
        start = max(start, change.end)
    yield text[start:end]


def _goes_on(view: Text, change: Proposed, piece: Revised) -> bool:
    last = change.pieces[-1]
    if change.is_row or piece.whole == "row" or last.label != piece.label:
        return False
    if piece.is_cancelled and last.is_cancelled and last.start == piece.start:
        return True
    return (
        change.end == piece.start and last.author == piece.author and _is_one_stretch(view, change.start, piece.start)
    )


def _is_one_stretch(view: Text, start: int, end: int) -> bool:
    return end < len(view.flat) and view.line_at(start).stretch == view.line_at(end).stretch


def _are_lines(parts: Sequence[Part]) -> bool:
    return all(isinstance(part, Line) for part in parts)
