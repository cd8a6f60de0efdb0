"""Where text went. Yjs cannot move characters: to split or join blocks, an edit deletes them and writes them anew.

Each such edit of ours leaves a note in a root of the Yjs document that editors do not show.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from contextlib import suppress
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
        self._runs: list[tuple[int, int, int]] = []
        self.gaps_after: dict[int, int] = {}
        self.gaps_before: dict[int, int] = {}
        for text in notes:
            with suppress(msgspec.DecodeError):
                note = msgspec.json.decode(str(text), type=Note)
                self._runs += [(loaded(old), loaded(new), length) for old, new, length in note.runs]
                self.gaps_after |= {loaded(old): loaded(new) for old, new in note.gaps_after}
                self.gaps_before |= {loaded(old): loaded(new) for old, new in note.gaps_before}
        self._runs.sort()

    def latest(self, token_id: int) -> int:
        for _ in self._runs:  # Bounded, because any editor could write a note that leads in a circle.
            old, new, length = self._runs[bisect_right(self._runs, (token_id + 1,)) - 1]
            if not old <= token_id < old + length:
                break
            token_id += new - old
        return token_id


def note_of(wanted_ids: list[int], written_ids: list[int], replaced: Sequence[Replaced]) -> Note:
    given = {wanted: written for wanted, written in zip(wanted_ids, written_ids, strict=True) if wanted < NO_ID}
    return Note(
        _moved_runs(wanted_ids, written_ids),
        [(stored(one.last), stored(given.get(one.end, one.end))) for one in replaced],
        [(stored(one.first), stored(one.left)) for one in replaced],
    )


def _moved_runs(old_ids: list[int], new_ids: list[int]) -> list[tuple[StoredId, StoredId, int]]:
    runs: list[list[int]] = []
    for old, new in zip(old_ids, new_ids, strict=True):
        if old != new and old >= 0:
            if runs and old - runs[-1][0] == new - runs[-1][1] == runs[-1][2]:
                runs[-1][2] += 1
            else:
                runs.append([old, new, 1])
    return [(stored(old), stored(new), length) for old, new, length in runs]
