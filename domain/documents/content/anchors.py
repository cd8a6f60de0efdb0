"""Places in the text that follow later edits. They are stored as the Yjs ids of characters, never as offsets."""

import re
from bisect import bisect_left, bisect_right
from functools import cached_property

from msgspec import Struct

from attestary.domain.documents.content.flow import ASTRAL, BOX, LINE, OPENERS
from attestary.domain.documents.content.layout import Layout
from attestary.domain.documents.content.moves import StoredId, loaded, stored
from attestary.domain.documents.content.phrases import Phrases
from attestary.domain.documents.yjs.updates import utf16_length

CONTEXT = 24
_EDGE = "\x00"  # Stands for the start and the end of the document in a context.

Range = tuple[int, int]


class Anchor(Struct, frozen=True, omit_defaults=True):
    """A stretch has `runs`. A gap has none, and is known by its neighbours."""

    runs: list[tuple[StoredId, int]] = []
    quote: str = ""
    left: StoredId | None = None
    right: StoredId | None = None
    # The words around it, if with the quote they occurred only once. A live editor that splits a paragraph types its
    # second half anew, and only they can find it there.
    context: tuple[str, str] | None = None
    one_side_tells: bool = False  # Each half of the context was enough alone, so the other may since have been edited.


class Places:
    """Makes and finds anchors in one revision. Ranges are of tokens, except where they are called offsets."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._flow = layout.flow

    def anchor(self, from_offset: int, to_offset: int) -> Anchor | None:
        """None if the text is not that long."""
        flow = self._flow
        start, end = flow.index_at(from_offset), flow.index_at(to_offset)
        if start is None or end is None:
            return None
        quote = flow.text_of(start, end)
        if start == end:
            left = stored(flow.ids[start - 1]) if LINE in flow.chars else None
            right = stored(flow.ids[start]) if flow.line_end(start) > start else None
            context, one_side_tells = self._context(start, "") if right else (None, False)
            return Anchor(left=left, right=right, context=context, one_side_tells=one_side_tells)
        runs: list[list[int]] = []
        for token in (flow.ids[index] for index in range(start, end) if flow.chars[index] != BOX):
            if runs and token == sum(runs[-1]):
                runs[-1][1] += 1
            else:
                runs.append([token, 1])
        stretches = [(stored(first), length) for first, length in runs]
        context, one_side_tells = self._context(start, quote)
        return Anchor(stretches, quote, context=context, one_side_tells=one_side_tells)

    def intact(self, anchor: Anchor) -> Range | None:
        """Where the very text that was anchored stands now. None if any of it has changed."""
        if not anchor.runs:
            gap = self._gap(anchor)
            return self._by_context(anchor) if gap is None else (gap, gap)
        flow, size = self._flow, utf16_length(anchor.quote)
        first = self._layout.index_of(loaded(anchor.runs[0][0]))
        last = self._layout.index_of(loaded(anchor.runs[-1][0]) + anchor.runs[-1][1] - 1)
        offsets = [flow.offset_at(first)] if first is not None else []
        offsets += [flow.offset_at(last + 1) - size] if last is not None else []
        found = [place for offset in offsets if (place := self._quoted_at(offset, anchor.quote))]
        return found[0] if len(set(found)) == 1 else self._by_context(anchor)

    def remains(self, anchor: Anchor) -> Range | None:
        """From the first to the last of the anchored characters that are left."""
        if whole := self.intact(anchor):
            return whole
        tokens = (loaded(first) + step for first, length in anchor.runs for step in range(length))
        left = [index for index in map(self._layout.index_of, tokens) if index is not None]
        return (min(left), max(left) + 1) if left else None

    def offsets(self, place: Range) -> Range:
        return self._flow.offset_at(place[0]), self._flow.offset_at(place[1])

    def _gap(self, anchor: Anchor) -> int | None:
        if anchor.left is None:
            return self._flow.index_at(0)
        layout = self._layout
        left = layout.index_of(loaded(anchor.left))
        # The start of a block outlives a rewrite of all its words, so it is no proof that the place is still there.
        if left is not None and (anchor.right is None or self._flow.chars[left] not in OPENERS):
            return left + 1
        if anchor.right and (right := layout.index_of(loaded(anchor.right))) is not None:
            return right
        heir = layout.moves.gaps_after.get(layout.moves.latest(loaded(anchor.left)))
        if heir is None and anchor.right:
            heir = layout.moves.gaps_before.get(layout.moves.latest(loaded(anchor.right)))
        for _ in range(len(layout.moves.gaps_after) + 1):
            if heir is None or (left := layout.index_of(heir)) is not None:
                return None if heir is None or left is None else left + 1
            heir = layout.moves.gaps_after.get(layout.moves.latest(heir))
        return None

    def _quoted_at(self, offset: int, quote: str) -> Range | None:
        units = quote.encode("utf-16-le")
        if offset < 0 or not self._units.startswith(units, 2 * offset):
            return None
        start, end = self._flow.index_at(offset), self._flow.index_at(offset + len(units) // 2)
        return None if start is None or end is None else (start, end)

    def _context(self, start: int, quote: str) -> tuple[tuple[str, str] | None, bool]:
        at, unbroken = 1 + len(self._flow.text_of(0, start).replace("\n", "")), self._unbroken
        end = at + len(quote.replace("\n", ""))
        before, after = unbroken[max(0, at - CONTEXT) : at], unbroken[end : end + CONTEXT]
        words = unbroken[at:end]
        if self._only(words, [(before, after)]) is None:
            return None, False
        return (before, after), self._only(words, _sides(before, after)) is not None

    def _by_context(self, anchor: Anchor) -> Range | None:
        if anchor.context is None:
            return None
        words = anchor.quote.replace("\n", "")
        found = self._only(words, [anchor.context])
        if found is None and anchor.one_side_tells:
            found = self._only(words, _sides(*anchor.context))
        if found is None:
            return None
        at = found - 1 + bisect_right(self._breaks, found - 1)
        return self._quoted_at(at + bisect_left(self._astrals, at), anchor.quote)

    def _only(self, words: str, contexts: list[tuple[str, str]]) -> int | None:
        """Where the words stand in any of these contexts, if that is one place."""
        places = {at + len(before) for before, after in contexts for at in self._phrases.two_of(before + words + after)}
        return places.pop() if len(places) == 1 else None

    @cached_property
    def _unbroken(self) -> str:
        return _EDGE + self._flow.text.replace("\n", "") + _EDGE

    @cached_property
    def _phrases(self) -> Phrases:
        return Phrases(self._unbroken)

    @cached_property
    def _breaks(self) -> list[int]:
        """For each newline, the number of other characters before it."""
        return [found.start() - count for count, found in enumerate(re.finditer("\n", self._flow.text))]

    @cached_property
    def _astrals(self) -> list[int]:
        return [found.start() for found in re.finditer(f"[{ASTRAL}]", self._flow.text)]

    @cached_property
    def _units(self) -> bytes:
        return self._flow.text.encode("utf-16-le")


def _sides(before: str, after: str) -> list[tuple[str, str]]:
    """Each half that has its full length, with one character of the other, which shows that the word has not grown."""
    return [side for side in ((before, after[:1]), (before[-1:], after)) if max(map(len, side)) == CONTEXT]
