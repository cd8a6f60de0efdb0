"""Where text went. Yjs cannot move characters: to split or join blocks, an edit deletes them and writes them anew.

Each such edit of ours leaves a note in a root of the Yjs document that editors do not show.
"""

from bisect import bisect_right, insort
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from copy import copy
from sys import maxsize
from typing import NamedTuple

import msgspec
from msgspec import Struct

from attestary.domain.documents.yjs.updates import CLOCKS, NO_ID

MOVES = "attestary.moves"

StoredId = tuple[int, int]  # Client and clock.


def stored(token_id: int) -> StoredId:
    return divmod(token_id, CLOCKS)


def loaded(stored_id: StoredId) -> int:
    return stored_id[0] * CLOCKS + stored_id[1]


class Replaced(NamedTuple):
    """The ids at the ends of replaced text, of the token before it, and of the token that ends its replacement."""

    first: int
    last: int
    left: int
    end: int  # A new token has a placeholder, below NO_ID, until it is written.


class Note(Struct, omit_defaults=True):
    runs: list[tuple[StoredId, StoredId, int]] = []  # Old id, new id, length.
    # The gap after, or before, a token that was replaced is now the gap after another token.
    gaps_after: list[tuple[StoredId, StoredId]] = []
    gaps_before: list[tuple[StoredId, StoredId]] = []


class Moves:
    def __init__(self, notes: Iterable[object]) -> None:
        self._runs: list[tuple[int, int, int, int]] = []  # Old id, new id, length, and the revision if it is known.
        self._until = maxsize
        self.gaps_after: dict[int, int] = {}
        self.gaps_before: dict[int, int] = {}
        self.add(notes)

    def add(self, notes: Iterable[object], revision: int = 0) -> None:
        for text in notes:
            with suppress(msgspec.DecodeError):
                note = msgspec.json.decode(str(text), type=Note)
                for old_id, new_id, length in note.runs:
                    insort(self._runs, (loaded(old_id), loaded(new_id), length, revision))
                self.gaps_after |= {loaded(old): loaded(new) for old, new in note.gaps_after}
                self.gaps_before |= {loaded(old): loaded(new) for old, new in note.gaps_before}

    def until(self, revision: int) -> "Moves":
        """In which `latest` follows only the moves that were made by then."""
        earlier = copy(self)
        earlier._until = revision
        return earlier

    def origins(self) -> Callable[[int], int]:
        """Gives the id that a token had before any move."""
        backwards = Moves(())
        backwards._runs = sorted((new, old, length, revision) for old, new, length, revision in self._runs)
        return backwards.latest

    def destinations(self, ids: Iterable[int]) -> list[int]:
        """The latest ids of those that have moved."""
        return [latest for one in ids if (latest := self.latest(one)) != one] if self._runs else []

    def latest(self, token_id: int) -> int:
        for _ in self._runs:  # Bounded, because any editor could write a note that leads in a circle.
            old, new, length, revision = self._runs[bisect_right(self._runs, (token_id + 1,)) - 1]
            if not old <= token_id < old + length or revision > self._until:
                break
            token_id += new - old
        return token_id


def note_of(wanted_ids: list[int], written_ids: Iterable[int], replaced: Sequence[Replaced]) -> Note:
    given: dict[int, int] = {}  # To placeholders.
    runs: list[list[int]] = []
    for old, new in zip(wanted_ids, written_ids, strict=True):
        if old in (new, NO_ID):
            continue
        if old < NO_ID:
            given[old] = new
        elif runs and old - runs[-1][0] == new - runs[-1][1] == runs[-1][2]:
            runs[-1][2] += 1
        else:
            runs.append([old, new, 1])
    return Note(
        [(stored(old), stored(new), length) for old, new, length in runs],
        [(stored(one.last), stored(given.get(one.end, one.end))) for one in replaced],
        [(stored(one.first), stored(one.left)) for one in replaced],
    )
