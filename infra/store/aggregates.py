"""Loads aggregates at a cost that does not grow with history: from memory, else from a snapshot."""

from collections import OrderedDict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import msgspec

from attestary.domain.log.aggregate import Aggregate
from attestary.infra.store.codec import ENTRY_COLUMNS, decode_entry
from attestary.infra.store.database import Sql, Values
from attestary.infra.store.heads import Head
from attestary.infra.store.shapes import shape_of

CACHED_AGGREGATES = 4096
SNAPSHOT_EVERY = 200
SNAPSHOT_PER_EVENT = 500  # Characters. A large aggregate is saved less often, or each event would pay for its size.

SAVE_SNAPSHOT = (
    "INSERT INTO snapshots VALUES (?, ?, ?, ?) ON CONFLICT (stream) "
    "DO UPDATE SET version = excluded.version, shape = excluded.shape, state = excluded.state"
)


@dataclass(slots=True)
class Loaded:
    aggregate: Aggregate
    snapshot_version: int = 0
    salt: bytes | None = None  # Of its last event. It tells whether that event was committed and is still there.
    snapshot_length: int = 0
    size: int = 0  # Of its trail, when it was last known to be current. So is the frontier.
    frontier: bytes = b""
    erased: bool = False

    def snapshot_if_due(self) -> Values | None:
        aggregate = self.aggregate
        if aggregate.version - self.snapshot_version < max(SNAPSHOT_EVERY, self.snapshot_length / SNAPSHOT_PER_EVENT):
            return None
        state = msgspec.json.encode(aggregate).decode()
        self.snapshot_version, self.snapshot_length = aggregate.version, len(state)
        return aggregate.id, aggregate.version, _shape(type(aggregate)), state


@cache
def _shape(kind: type[Aggregate]) -> str:
    return shape_of(kind, kind.REVISION)


class Aggregates:
    """A command takes an aggregate out of the cache and gives it back, so none is shared or copied."""

    def __init__(self) -> None:
        self._cache: OrderedDict[str, Loaded] = OrderedDict()  # Each call on it is atomic, so it needs no lock.

    def take(self, sql: Sql, kind: type[Aggregate], stream: str, head: Head) -> Loaded:
        if head.size == 0:
            return Loaded(kind.blank(stream))
        if loaded := self._cache.pop(stream, None):
            if loaded.frontier == head.frontier:
                return loaded
            if (missed := head.events_since(sql, loaded.size, loaded.frontier)) is not None:
                version = loaded.aggregate.version
                return _apply(loaded, (row[2:] for row in missed if row[0] == stream and row[1] > version))
            if _still_stored(sql, loaded):
                return _catch_up(sql, loaded)
        return _catch_up(sql, _from_snapshot(sql, kind, stream))

    def give_back(self, loaded: Loaded, head: Head) -> None:
        if loaded.salt:
            loaded.size, loaded.frontier = head.size, head.frontier
            self._cache[loaded.aggregate.id] = loaded
            if len(self._cache) > CACHED_AGGREGATES:
                self._cache.popitem(last=False)


def _stored_salt(sql: Sql, aggregate: Aggregate) -> bytes | None:
    found = sql.rows("SELECT salt FROM events WHERE stream = ? AND version = ?", (aggregate.id, aggregate.version))
    return found[0][0] if found else None


def _still_stored(sql: Sql, loaded: Loaded) -> bool:
    return _stored_salt(sql, loaded.aggregate) == loaded.salt


def _from_snapshot(sql: Sql, kind: type[Aggregate], stream: str) -> Loaded:
    found = sql.rows("SELECT version, state FROM snapshots WHERE stream = ? AND shape = ?", (stream, _shape(kind)))
    if not found:
        return Loaded(kind.blank(stream))
    [(version, state)] = found
    aggregate = msgspec.json.decode(state, type=kind).placed(stream, version)
    return Loaded(aggregate, version, _stored_salt(sql, aggregate), len(state))


def _catch_up(sql: Sql, loaded: Loaded) -> Loaded:
    aggregate = loaded.aggregate
    query = f"SELECT salt, {ENTRY_COLUMNS} FROM events WHERE stream = ? AND version > ? ORDER BY version"
    return _apply(loaded, sql.rows(query, (aggregate.id, aggregate.version)))


def _apply(loaded: Loaded, rows: Iterable[Values]) -> Loaded:
    aggregate = loaded.aggregate
    for salt, *stored in rows:
        event = decode_entry(*stored).event
        if event is None:
            return Loaded(aggregate, erased=True)
        event.mutate(aggregate)
        loaded.salt = salt
    return loaded
