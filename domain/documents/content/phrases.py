"""Looks for many phrases in one long text, without reading the text again for each."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

CHUNK = 12
SHORTEST_INDEXED = 2 * CHUNK - 1  # Wherever such a phrase stands, it covers a whole chunk.
SEARCHES_WITHOUT_INDEX = 20  # Together they cost about as much as making it.
FEW_PLACES = 4
MOST_CANDIDATES = 500

_Clue = tuple[int, Sequence[int]]  # An offset in the phrase, and the places in the text where that offset may fall.


class Phrases:
    """The text is cut into chunks, and each is indexed."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._searches = 0
        self._sorted: dict[tuple[str, bool], list[int]] = {}

    def two_of(self, phrase: str) -> list[int]:
        """Where it stands. Two places are enough to show that it is not unique."""
        self._searches += 1
        if self._searches > SEARCHES_WITHOUT_INDEX and len(phrase) >= SHORTEST_INDEXED:
            clues = [self._best_clue(phrase, shift) for shift in range(CHUNK)]
            if sum(len(places) for _, places in clues) <= MOST_CANDIDATES:
                starts = (place - offset for offset, places in clues for place in places)
                return [start for start in starts if start >= 0 and self._text.startswith(phrase, start)][:2]
        first = self._text.find(phrase)
        return [] if first < 0 else [at for at in (first, self._text.find(phrase, first + 1)) if at >= 0]

    def _best_clue(self, phrase: str, shift: int) -> _Clue:
        """Supposing that a chunk of the text begins this far into the phrase."""
        clues: list[_Clue] = []
        for offset in range(shift, len(phrase) - CHUNK + 1, CHUNK):
            clues.append((offset, self._chunks.get(phrase[offset : offset + CHUNK], ())))
            if len(clues[-1][1]) <= FEW_PLACES:
                return clues[-1]
        # In a text that repeats itself, only the ends of the phrase may tell it apart.
        last = clues[-1][0]
        clues += [
            (shift, self._places_beside(phrase[shift : shift + CHUNK], phrase[:shift][::-1], is_before=True)),
            (last, self._places_beside(phrase[last : last + CHUNK], phrase[last + CHUNK :], is_before=False)),
        ]
        return min(clues, key=lambda clue: len(clue[1]))

    def _places_beside(self, chunk: str, letters: str, *, is_before: bool) -> list[int]:
        """The chunk's places that have these letters next to them, read away from the chunk."""

        def beside(place: int, count: int = len(letters)) -> str:
            if is_before:
                return self._text[max(0, place - count) : place][::-1]
            return self._text[place + CHUNK : place + CHUNK + count]

        if (chunk, is_before) not in self._sorted:
            self._sorted[chunk, is_before] = sorted(self._chunks[chunk], key=lambda place: beside(place, CHUNK))
        places = self._sorted[chunk, is_before]
        return places[bisect_left(places, letters, key=beside) : bisect_right(places, letters, key=beside)]

    @cached_property
    def _chunks(self) -> dict[str, list[int]]:
        chunks, text = defaultdict(list), self._text
        for start in range(0, len(text), CHUNK):
            chunks[text[start : start + CHUNK]].append(start)
        return chunks
