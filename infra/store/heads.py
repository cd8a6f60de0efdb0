"""The head of a trail: the row whose lock orders its events."""

from collections import OrderedDict
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from attestary.domain.log.merkle import HASH_SIZE, append_leaf, leaf_hash
from attestary.domain.times import shifted
from attestary.infra.store.codec import ENTRY_COLUMNS
from attestary.infra.store.database import DistantSql, Sql, Values

_TICK = timedelta(microseconds=1)
_HEAD = "SELECT size, time, frontier, size FROM trails WHERE id = ?"
_TAIL = (
    f"SELECT idx, subtrees, stream, version, salt, {ENTRY_COLUMNS} FROM events "
    "WHERE trail = ? AND idx >= ? AND idx < ? ORDER BY idx"
)
LONGEST_TAIL = 64
KNOWN_HEADS = 4096
UNMOVED_BEFORE_GUESSING = 3


@dataclass(slots=True)
class Head:
    trail: str
    size: int = 0
    time: str = ""
    frontier: bytes = b""
    stored_size: int = 0
    times_unmoved: int = 0
    _tail: list[Any] | None = None

    @classmethod
    def lock(cls, sql: Sql, trail: str, wait: bool) -> "Head":
        """A new trail has no row to lock. Of two that start it at once, one fails its insert and runs again."""
        found = sql.lock_row(_HEAD, [trail], wait)
        return cls(trail, *found[0]) if found else cls(trail)

    @classmethod
    def read(cls, sql: Sql, trail: str) -> "Head":
        found = sql.rows(_HEAD, [trail])
        return cls(trail, *found[0]) if found else cls(trail)

    def events_since(self, sql: Sql, size: int, frontier: bytes) -> list[Any] | None:
        """The few events that another process added to a trail of that size and frontier, in one read for all who ask.

        None if they are many, if one is an erasure, or if the trail never was like that.
        """
        count = self.stored_size - size
        if not 0 < count <= LONGEST_TAIL:
            return None
        if self._tail is None or len(self._tail) <= count or self._tail[-1][0] != self.stored_size - 1:
            self._tail = sql.rows(_TAIL, [self.trail, size - 1, self.stored_size])
        (_, completed, *_), *missed = self._tail[-count - 1 :]
        # The last subtree that an event completed covers the event, whose change id and salt are random.
        if completed[-HASH_SIZE:] != frontier[-HASH_SIZE:] or any(row[2].startswith("erasure:") for row in missed):
            return None
        return [row[2:] for row in missed]

    def copy(self) -> "Head":
        return Head(self.trail, self.size, self.time, self.frontier, self.stored_size, self.times_unmoved)

    def next_time(self, now: str) -> str:
        """Times rise strictly within a trail, even when clocks disagree or step back."""
        return now if now > self.time else shifted(self.time, _TICK)

    def append(self, header: bytes, time: str) -> bytes:
        self.frontier, completed = append_leaf(self.frontier, self.size, leaf_hash(header))
        self.size += 1
        self.time = time
        return completed

    def store(self) -> tuple[str, Values]:
        statement = (
            "UPDATE trails SET size = ?, time = ?, frontier = ? WHERE id = ?"
            if self.stored_size
            else "INSERT INTO trails (size, time, frontier, id) VALUES (?, ?, ?, ?)"
        )
        self.stored_size = self.size
        return statement, (self.size, self.time, self.frontier, self.trail)


class KnownHeads:
    """The heads that this process wrote last, so that a change to a distant database need not ask for them first.

    A wrong guess costs the whole change. So a head is guessed only once it was found unmoved a few times in a row.
    """

    def __init__(self) -> None:
        self._known: OrderedDict[str, Head] = OrderedDict()  # Each call on it is atomic, so it needs no lock.

    def lock(self, sql: DistantSql, trail: str, *, wait: bool, may_guess: bool) -> Head:
        known = self._known.pop(trail, None)
        if known and may_guess and known.times_unmoved >= UNMOVED_BEFORE_GUESSING:
            sql.lock_expected_row("SELECT 1 FROM trails WHERE id = ? AND frontier = ?", [trail, known.frontier], wait)
            return known
        head = Head.lock(sql, trail, wait)
        if known and known.frontier == head.frontier:
            head.times_unmoved = known.times_unmoved + 1
        return head

    def remember(self, head: Head) -> None:
        if head.size:
            self._known[head.trail] = head.copy()
            if len(self._known) > KNOWN_HEADS:
                self._known.popitem(last=False)
