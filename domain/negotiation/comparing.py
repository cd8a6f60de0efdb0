"""What differs between two texts, in the steps that Word can track. No id would survive every editor."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from attestary.domain.documents.matching import Match, gaps, joined, matches, shared_ends, shifted, word_matches
from attestary.domain.negotiation.pairing import grouped, paired
from attestary.domain.negotiation.text import Block, Line, Marks, Part, Row, Table, Text, words_of


class Edit(NamedTuple):
    """Within paragraphs. A newline in it splits or joins them."""

    old: range
    new: range


class Insertion(NamedTuple):
    parts: Sequence[Part]
    beside: Part
    is_after: bool


class Restyling(NamedTuple):
    old: range
    before: Marks
    after: Marks


@dataclass
class Comparison:
    old: Text
    new: Text
    by_letters: bool = False  # An edit leaves out the letters that its words begin or end with on both sides.
    edits: list[Edit] = field(default_factory=list)
    insertions: list[Insertion] = field(default_factory=list)
    deletions: list[Sequence[Part]] = field(default_factory=list)
    new_notes: list[Row] = field(default_factory=list)
    lost_notes: list[Row] = field(default_factory=list)
    kept: list[Match] = field(default_factory=list)  # In the order of both texts.
    _unlike: list[Match] = field(default_factory=list)  # Of these, the ones whose formatting may differ.

    @property
    def has_differences(self) -> bool:
        changed = self.edits, self.insertions, self.deletions, self.new_notes, self.lost_notes
        return any(changed) or bool(self._unlike)

    def old_offset(self, offset: int) -> int | None:
        """None inside new text."""
        at = bisect_right(self.kept, offset, key=lambda match: match.new) - 1
        match = self.kept[max(at, 0)] if self.kept else None
        return match.old + offset - match.new if match and 0 <= offset - match.new <= match.size else None

    def old_range(self, start: int, end: int) -> range | None:
        """None unless all of it was kept."""
        low = self.old_offset(start)
        if low is None or start == end:
            return None if low is None else range(low, low)
        match = self.kept[bisect_left(self.kept, end, key=lambda match: match.new) - 1]
        is_whole = match.new <= start and end <= match.new + match.size
        return range(low, low + end - start) if is_whole else None

    def restylings(self, among: Marks) -> Iterator[Restyling]:
        for old_at, new_at, size in self._unlike:
            before, after = _marks_by_offset(self.old, old_at, size), _marks_by_offset(self.new, new_at, size)
            start = 0
            for end in sorted({end for end, _ in before + after}):
                was, now = (next(marks for stop, marks in side if stop >= end) & among for side in (before, after))
                if was != now and self.old.flat[old_at + start : old_at + end].strip("\n"):
                    yield Restyling(range(old_at + start, old_at + end), was, now)
                start = end


def compare(old: Text, new: Text, *, by_letters: bool = False) -> Comparison:
    found = Comparison(old, new, by_letters)
    _compare_blocks(found, old.body, new.body)
    pairs = paired(old.notes, new.notes)
    for was, now in pairs:
        _compare_blocks(found, was.cells[0], now.cells[0])
    found.lost_notes = [note for note in old.notes if all(note is not was for was, _ in pairs)]
    found.new_notes = [note for note in new.notes if all(note is not now for _, now in pairs)]
    found.kept = joined(sorted(found.kept))
    found.edits.sort(key=lambda edit: edit.old.start)
    return found


def _compare_blocks(found: Comparison, old: list[Block], new: list[Block]) -> None:
    """Tables that continue each other are the landmarks."""
    tables = paired(*([block for block in side if isinstance(block, Table)] for side in (old, new)))
    old_places, new_places = ({id(block): place for place, block in enumerate(side)} for side in (old, new))
    old_at = new_at = 0
    for was, now in tables:
        _compare_run(found, old, range(old_at, old_places[id(was)]), new[new_at : new_places[id(now)]])
        _compare_rows(found, was.rows, now.rows)
        old_at, new_at = old_places[id(was)] + 1, new_places[id(now)] + 1
    _compare_run(found, old, range(old_at, len(old)), new[new_at:])


def _compare_rows(found: Comparison, old: list[Row], new: list[Row]) -> None:
    """A row that gains or loses a cell with words is replaced whole. An editor pads short rows with empty cells."""
    pairs = [(was, now) for was, now in paired(old, new) if not _surplus(was, now).strip()]
    old_places, new_places = ({id(row): place for place, row in enumerate(side)} for side in (old, new))
    same = [Match(old_places[id(was)], new_places[id(now)], 1) for was, now in pairs]
    for removed, added in gaps(same, len(old), len(new)):
        _replace_parts(found, old, removed, new[added.start : added.stop])
    for was, now in pairs:
        for old_cell, new_cell in zip(was.cells, now.cells, strict=False):
            _compare_blocks(found, old_cell, new_cell)


def _compare_run(found: Comparison, siblings: list[Block], places: range, new: list[Block]) -> None:
    old = siblings[places.start : places.stop]
    old_keys, new_keys = (
        [one.text if isinstance(one, Line) else f"\0{id(one)}" for one in side] for side in (old, new)
    )
    same = [Match(0, 0, len(old))] if old_keys == new_keys else _same_lines(old_keys, new_keys)
    for old_at, new_at, size in same:
        for was, now in zip(old[old_at : old_at + size], new[new_at : new_at + size], strict=True):
            if isinstance(was, Line) and isinstance(now, Line):
                found.kept.append(match := Match(was.start, now.start, len(was.text) + 1))
                found._unlike += [match] * (was.spans != now.spans)
    for removed, added in gaps(same, len(old), len(new)):
        was_there, is_there = old[removed.start : removed.stop], new[added.start : added.stop]
        old_at = new_at = 0
        for old_group, new_group in (
            *grouped(was_there, is_there),
            (range(len(was_there), 0), range(len(is_there), 0)),
        ):
            first = places.start + removed.start
            gone = range(first + old_at, first + old_group.start)
            _replace_parts(found, siblings, gone, is_there[new_at : new_group.start])
            if old_group:
                _compare_lines(found, _lines(was_there, old_group), _lines(is_there, new_group))
            old_at, new_at = old_group.stop, new_group.stop


def _same_lines(old: list[str], new: list[str]) -> list[Match]:
    """Lines with words are matched first. Or else a blank line that moves would seem to stay, and a clause to move."""
    old_worded, new_worded = ([place for place, text in enumerate(side) if text.strip()] for side in (old, new))
    runs = matches([old[place] for place in old_worded], [new[place] for place in new_worded])
    same = [Match(old_worded[run.old + at], new_worded[run.new + at], 1) for run in runs for at in range(run.size)]
    for was, now in gaps(same, len(old), len(new)):
        same += shifted(matches(old[was.start : was.stop], new[now.start : now.stop]), was.start, now.start)
    return joined(sorted(same))


def _replace_parts(found: Comparison, siblings: Sequence[Part], removed: range, added: Sequence[Part]) -> None:
    if removed:
        found.deletions.append(siblings[removed.start : removed.stop])
    if added:
        beside = siblings[max(removed.stop - 1, 0)]
        found.insertions.append(Insertion(added, beside, is_after=removed.stop > 0))


def _lines(blocks: list[Block], places: range) -> list[Line]:
    return [block for block in blocks[places.start : places.stop] if isinstance(block, Line)]


def _compare_lines(found: Comparison, old: list[Line], new: list[Line]) -> None:
    before, after, old_start, new_start = words_of(old), words_of(new), old[0].start, new[0].start
    narrowed = tightened if found.by_letters else _narrowed
    edits = [narrowed(before, after, Edit(*gap)) for gap in gaps(word_matches(before, after), len(before), len(after))]
    old_at = new_at = 0
    for removed, added in (*edits, Edit(range(len(before) + 1, 0), range(len(after) + 1, 0))):
        if removed.start > old_at:
            found.kept.append(match := Match(old_start + old_at, new_start + new_at, removed.start - old_at))
            found._unlike.append(match)
        old_at, new_at = removed.stop, added.stop
    found.edits += (Edit(_moved(one.old, old_start), _moved(one.new, new_start)) for one in edits)


def _narrowed(before: str, after: str, edit: Edit) -> Edit:
    """A redline replaces whole words, unless all that changed is the space between or within them."""
    was, now = before[edit.old.start : edit.old.stop], after[edit.new.start : edit.new.stop]
    tight = tightened(before, after, edit)
    if not (before[tight.old.start : tight.old.stop] + after[tight.new.start : tight.new.stop]).strip():
        return tight
    head, tail = shared_ends(was, now)
    head, tail = min(head, len(was) - len(was.lstrip())), min(tail, len(was) - len(was.rstrip()))
    return Edit(*(range(side.start + head, side.stop - tail) for side in edit))


def tightened(before: str, after: str, edit: Edit) -> Edit:
    """Without the letters that both sides begin or end with."""
    head, tail = shared_ends(before[edit.old.start : edit.old.stop], after[edit.new.start : edit.new.stop])
    return Edit(*(range(side.start + head, side.stop - tail) for side in edit))


def _moved(part: range, by: int) -> range:
    return range(part.start + by, part.stop + by)


def _marks_by_offset(text: Text, start: int, size: int) -> list[tuple[int, Marks]]:
    spans = list(text.spans_between(start, start + size))
    ends = accumulate(len(span.text) for span in spans)
    return [(end, span.marks or frozenset()) for end, span in zip(ends, spans, strict=True)]


def _surplus(one: Row, other: Row) -> str:
    return words_of([Row(one.cells[len(other.cells) :] + other.cells[len(one.cells) :])])
