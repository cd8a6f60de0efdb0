"""Looks for many phrases in one long text, without reading the text again for each."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

CHUNK = 12
SHORTEST_INDEXED = 2 * CHUNK - 1  # Wherever such a phrase stands, it covers a whole chunk.
SEARCHES_WITHOUT_INDEX = 20  # Together they cost about as much as making it.
MOST_CANDIDATES = 500


class Phrases:
    def __init__(self, text: str) -> None:
        self._text = text
        self._searches = 0

    def two_of(self, phrase: str) -> list[int]:
        """Where it stands. Two places are enough to show that it is not unique."""
        self._searches += 1
        if self._searches > SEARCHES_WITHOUT_INDEX and len(phrase) >= SHORTEST_INDEXED:
            clues = [self._rarest_chunk(phrase, shift) for shift in range(CHUNK)]
            if sum(len(places) for _, places in clues) <= MOST_CANDIDATES:
                starts = (place - offset for offset, places in clues for place in places)
                return [start for start in starts if start >= 0 and self._text.startswith(phrase, start)][:2]
        first = self._text.find(phrase)
        return [] if first < 0 else [at for at in (first, self._text.find(phrase, first + 1)) if at >= 0]

    def _rarest_chunk(self, phrase: str, shift: int) -> tuple[int, Sequence[int]]:
        """If the text's chunks begin this far into the phrase: the offset of one, and its places in the text."""
        rarest: tuple[int, Sequence[int]] | None = None
        for offset in range(shift, len(phrase) - CHUNK + 1, CHUNK):
            places = self._chunks.get(phrase[offset : offset + CHUNK], ())
            if rarest is None or len(places) < len(rarest[1]):
                rarest = offset, places
            if len(places) < 2:
                break
        assert rarest
        return rarest

    @cached_property
    def _chunks(self) -> dict[str, list[int]]:
        chunks, text = defaultdict(list), self._text
        for start in range(0, len(text), CHUNK):
            chunks[text[start : start + CHUNK]].append(start)
        return chunks
