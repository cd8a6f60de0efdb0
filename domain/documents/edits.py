"""What some revisions did to a document, as the passages that they changed."""

from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, NamedTuple

from attestary.domain.documents.content.excerpts import lineage
from attestary.domain.documents.content.flow import Flow
from attestary.domain.documents.content.layout import Layout
from attestary.domain.documents.content.moves import Moves
from attestary.domain.documents.content.schema import FRAGMENT
from attestary.domain.documents.diffs import lines_of
from attestary.domain.documents.formatting import Reformatting, formatting_between
from attestary.domain.documents.matching import gaps, matches, word_matches
from attestary.domain.documents.yjs.timeline import Timeline
from attestary.domain.documents.yjs.updates import Item, Kind

CONTEXT = 60  # Characters on each side of a change, less the part of a word.


class Passage(NamedTuple):
    before: str
    after: str
    changes: list[tuple[str, str]]  # The words that went, and those that came in their place.


class Edit(NamedTuple):
    passages: list[Passage]
    formats: list[Reformatting]


def edit_made_by(timeline: Timeline, revisions: Collection[int]) -> Edit:
    """What others did between these revisions stands on both sides, and so shows as no change."""
    own, last, lives = set(revisions), max(revisions), timeline.lives
    touched = {item for revision in own for item in timeline.touched(revision) if item.kind != Kind.DELETED}
    blocks = {line[-1] for item in touched if (line := lineage(timeline, item))}
    in_order = [item for item in timeline.walk(timeline.first_in(FRAGMENT)) if item in blocks] if blocks else []

    def was_there(item: Item) -> bool:
        life = lives[item]
        return life.start not in own and (last in life or life.stop in own)

    def is_there(item: Item) -> bool:
        life = lives[item]
        return last in life or (life.start in own and life.stop not in own)

    before, after = (Layout(_Blocks(timeline, in_order, test), Moves(())).flow for test in (was_there, is_there))
    return Edit(list(_passages(before, after)), formatting_between(before, after).changes)


class _Blocks:
    """Some top-level blocks, as a document of their own."""

    def __init__(self, timeline: Timeline, blocks: list[Item], is_shown: Callable[[Item], bool]) -> None:
        self._timeline, self._blocks, self._is_shown = timeline, blocks, is_shown

    def children(self, parent: int | str) -> Iterable[Item]:
        timeline = self._timeline
        return filter(self._is_shown, self._blocks if parent == FRAGMENT else timeline.walk(timeline.first_in(parent)))

    def attributes_of(self, parent: int) -> dict[str, Any]:
        return {
            key: item.content[-1]
            for key in self._timeline.attributes.get(parent, ())
            for item in self._timeline.children(parent, key)
            if item.kind == Kind.VALUES and self._is_shown(item)
        }


def _passages(before: Flow, after: Flow) -> Iterator[Passage]:
    old, new = lines_of(before.text), lines_of(after.text)
    for removed, added in gaps(matches(old, new), len(old), len(new)):
        was, now = "\n".join(old[removed.start : removed.stop]), "\n".join(new[added.start : added.stop])
        if changed := gaps(word_matches(was, now), len(was), len(now)):
            (first_gone, first_come), (last_gone, last_come) = changed[0], changed[-1]
            yield Passage(
                before=_in_context(was, first_gone.start, last_gone.stop),
                after=_in_context(now, first_come.start, last_come.stop),
                changes=[(was[gone.start : gone.stop], now[come.start : come.stop]) for gone, come in changed],
            )


def _in_context(text: str, start: int, end: int) -> str:
    lead, rest = text[:start], text[end:]
    if len(lead) > CONTEXT:
        lead = "…" + lead[-CONTEXT:].split(" ", 1)[-1]
    if len(rest) > CONTEXT:
        rest = rest[:CONTEXT].rsplit(" ", 1)[0] + "…"
    return lead + text[start:end] + rest
