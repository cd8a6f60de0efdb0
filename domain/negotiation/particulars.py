"""What a Word file says beyond its words: where links and fields lead, clause numbers, equations and pictures."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from attestary.domain.documents.matching import Match
from attestary.domain.negotiation.comparing import Comparison
from attestary.domain.negotiation.references import is_in_contents
from attestary.domain.negotiation.text import Line, near

Kind = Literal["link", "field", "equation", "picture", "check box"]


class Particular(NamedTuple):
    """A link or a field covers words. The other kinds stand between them."""

    kind: Kind
    start: int
    end: int
    value: str


class Alteration(NamedTuple):
    words: str
    remark: str


def altered_particulars(
    comparison: Comparison, before: Sequence[Particular], after: Sequence[Particular]
) -> Iterator[Alteration]:
    yield from _altered_destinations(comparison, before, after, "link")
    yield from _altered_destinations(comparison, before, after, "field")
    yield from _altered_objects(comparison, before, after)


def renumbered_lines(comparison: Comparison) -> list[tuple[Line, Line]]:
    """Both texts are numbered. A clause that comes or goes explains new numbers, but never a new level."""
    pairs = [(was, now) for was, now in _same_paragraphs(comparison) if was.text and now.text]
    if moved := [(was, now) for was, now in pairs if was.depth != now.depth]:
        return moved
    old, new = ([line for line in text.lines if line.depth is not None] for text in (comparison.old, comparison.new))
    if len(old) == len(new) == sum(was.depth is not None for was, _ in _same_paragraphs(comparison)):
        return [(was, now) for was, now in pairs if was.depth is not None and was.number != now.number][:1]
    return []


def moved_bookmarks(comparison: Comparison, before: dict[str, Line], after: dict[str, Line]) -> Iterator[Alteration]:
    """A reference whose code is the same leads elsewhere if its bookmark is now in another clause."""
    kept = {was for was, _ in _same_paragraphs(comparison)}
    for line in comparison.old.lines:
        for field in line.fields:
            kind, name, *_ = [*field.code.lower().split(), ""]
            if kind != "ref" or name not in before or name not in after:
                continue
            was, now = before[name], after[name]
            if was in kept and _shares_no_words(comparison, was, now) and was.text.strip() and now.text.strip():
                result = near(line.text[field.start : field.end])
                yield Alteration(
                    line.text, f"Its reference {result} led to {near(was.text)}, and now to {near(now.text)}."
                )


def _shares_no_words(comparison: Comparison, was: Line, now: Line) -> bool:
    offsets = (comparison.old_offset(offset) for offset in range(now.start + 1, now.end))
    return not any(offset is not None and was.start <= offset <= was.end for offset in offsets)


def _same_paragraphs(comparison: Comparison) -> Iterator[tuple[Line, Line]]:
    """By their ends, where Word keeps a paragraph's properties."""
    by_end = {line.end: line for line in comparison.old.lines}
    for line in comparison.new.lines:
        if (end := comparison.old_range(line.end, line.end + 1)) and end.start in by_end:
            yield by_end[end.start], line


def _altered_destinations(
    comparison: Comparison, before: Sequence[Particular], after: Sequence[Particular], kind: Kind
) -> Iterator[Alteration]:
    """Of the words that stayed. Those that came or went are changes already."""
    old, new = comparison.old, comparison.new
    backwards = Comparison(new, old, kept=[Match(one.new, one.old, one.size) for one in comparison.kept])
    was = {at: value for at, value in _by_offset(before, kind) if backwards.old_range(at, at + 1)}
    now = {kept.start: value for at, value in _by_offset(after, kind) if (kept := comparison.old_range(at, at + 1))}
    changed = [at for at in sorted(was.keys() | now.keys()) if was.get(at) != now.get(at)]
    for (line, earlier, later), run in groupby(changed, lambda at: (old.line_at(at), was.get(at), now.get(at))):
        offsets = list(run)
        words = old.flat[offsets[0] : offsets[-1] + 1]
        if words.strip() and not is_in_contents(line):
            yield Alteration(words, f"Its {kind} went from {_shown(earlier)} to {_shown(later)}.")


def _by_offset(particulars: Sequence[Particular], kind: Kind) -> Iterator[tuple[int, str]]:
    return ((at, one.value) for one in particulars if one.kind == kind for at in range(one.start, one.end))


def _shown(value: str | None) -> str:
    return "none" if value is None else f"“{value[:500]}”"


def _altered_objects(
    comparison: Comparison, before: Sequence[Particular], after: Sequence[Particular]
) -> Iterator[Alteration]:
    """Programs move a picture's anchor about, so each kind is compared in its order, and not by its place."""
    for kind in "equation", "picture", "check box":
        was, now = ([one for one in side if one.kind == kind] for side in (before, after))
        if len(was) == len(now) and kind != "picture":
            for old, new in zip(was, now, strict=True):
                if old.value != new.value:
                    remark = f"Its {kind} went from {_shown(old.value)} to {_shown(new.value)}."
                    yield Alteration(comparison.new.line_at(new.start).text, remark)
            continue
        lost, added = _surplus(was, now), _surplus(now, was)
        for place, one in enumerate(added):
            verb = "was changed" if place < len(lost) else "was added"
            yield Alteration(comparison.new.line_at(one.start).text, f"{_named(one)} {verb} here.")
        for one in lost[len(added) :]:
            yield Alteration(comparison.old.line_at(one.start).text, f"{_named(one)} was taken out here.")


def _surplus(some: list[Particular], others: list[Particular]) -> list[Particular]:
    unmatched, found = Counter(one.value for one in others), []
    for one in some:
        unmatched[one.value] -= 1
        if unmatched[one.value] < 0:
            found.append(one)
    return found


def _named(one: Particular) -> str:
    return f"The equation {_shown(one.value)}" if one.kind == "equation" else f"A {one.kind}"
