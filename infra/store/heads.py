"""The head of a trail: the row whose lock orders its events."""

from dataclasses import dataclass
from datetime import timedelta

from attestary.domain.log.merkle import append_leaf, leaf_hash
from attestary.domain.times import shifted
from attestary.infra.store.database import Sql, Values

_TICK = timedelta(microseconds=1)
_HEAD = "SELECT size, time, frontier, size FROM trails WHERE id = ?"


@dataclass(slots=True)
class Head:
    trail: str
    size: int = 0
    time: str = ""
    frontier: bytes = b""
    stored_size: int = 0

    @classmethod
    def lock(cls, sql: Sql, trail: str, wait: bool) -> "Head":
        """A new trail has no row to lock. Of two that start it at once, one fails its insert and runs again."""
        found = sql.lock_row(_HEAD, [trail], wait)
        return cls(trail, *found[0]) if found else cls(trail)

    @classmethod
    def read(cls, sql: Sql, trail: str) -> "Head":
        found = sql.rows(_HEAD, [trail])
        return cls(trail, *found[0]) if found else cls(trail)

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
