"""One change: the events of one command, with their Merkle leaves, rows and deliveries."""

import os
import time
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import Any, Generic, cast

import msgspec

from attestary.commands.ports.followers import Follower
from attestary.commands.ports.work import A, Outdated, Plan, Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Gone, Refusal
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event, StreamsErased
from attestary.domain.log.header import Header, payload_digest
from attestary.domain.log.read_model import ReadModel, Row
from attestary.domain.times import time_text
from attestary.infra.store.aggregates import SAVE_SNAPSHOT, Aggregates, Loaded
from attestary.infra.store.caches import Cache
from attestary.infra.store.database import DistantSql, Sql, T, Values, Writes
from attestary.infra.store.erasure import erase_streams
from attestary.infra.store.heads import Head, KnownHeads
from attestary.infra.store.projector import Projector, TablesByTopic
from attestary.infra.store.reader import StoreReader
from attestary.infra.store.tables import Table, table_of

SALT_SIZE = 16

_ADD_EVENT = "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
_ADD_DELIVERY = "INSERT INTO deliveries (follower, trail, idx, due) VALUES (?, ?, ?, ?)"

Statement = tuple[str, Values]


@dataclass(frozen=True)
class SharedState:
    """What all the changes of a process share."""

    tables: Sequence[Table[Any]]
    tables_by_topic: TablesByTopic
    followers_by_topic: Mapping[str, Sequence[Follower]]
    caches: Sequence[Cache]
    heads: KnownHeads | None  # Only for a distant database.
    aggregates: Aggregates = field(default_factory=Aggregates)


@dataclass(slots=True)
class WantedLocks:
    """What an attempt has asked for. The next attempt takes these first, in an order that rules out deadlock."""

    locked_out: set[str] = field(default_factory=set)
    trails: set[str] = field(default_factory=set)
    may_guess: bool = False


@dataclass(frozen=True)
class StorePlan(Generic[T]):
    outcome: T
    heads: list[tuple[Head, Head]]  # Each as it was, and as it will be.
    peeked: Mapping[str, int]  # The versions of the streams that were read without a lock.
    writes: Writes
    headers: list[Header]

    @property
    def trails(self) -> dict[str, int]:
        return {before.trail: before.size for before, _ in self.heads}


def new_change_id() -> str:
    """A version 7 UUID. It starts with the time, so the index of changes grows at its end."""
    clock, noise = f"{time.time_ns() // 1_000_000:012x}", os.urandom(9).hex()
    return f"{clock[:8]}-{clock[8:]}-7{noise[:3]}-8{noise[3:6]}-{noise[6:]}"


class StoreWork(StoreReader):
    _sql: Sql

    def __init__(self, sql: Sql, shared: SharedState, caller: Caller, wanted: WantedLocks) -> None:
        super().__init__(sql)
        self.caller = caller
        self.change = new_change_id()
        self.now = time_text(datetime.now(UTC))
        self.undoes = ""
        self.has_events = False
        self.headers: list[Header] = []  # Of all that commits with it.
        self._shared = shared
        self._wanted = wanted
        self._heads: dict[str, Head] = {}
        self._last_locked = ""
        self._loaded: dict[str, tuple[Loaded, Head]] = {}
        self._peeked: dict[str, tuple[Loaded, Head]] = {}
        self._writes: defaultdict[str, list[Values]] = defaultdict(list)
        self._projector = Projector(sql, shared.tables_by_topic)

    @property
    def trails(self) -> Collection[str]:
        return self._heads.keys()

    @property
    def connection(self) -> Sql:
        """For short-lived records that must commit with the change."""
        return self._sql

    @property
    def last_change(self) -> str | None:
        """Of those that recorded anything."""
        return self.headers[-1].change if self.headers else None

    def begin(self) -> None:
        """A credential's own changes share its name. One that ends the credential takes the name alone."""
        for trail in sorted(self._wanted.locked_out):
            self._sql.lock_name(trail, shared=False, wait=True)
        if home := self.caller.home_trail:
            self._sql.lock_name(home, shared=True, wait=True)
        for trail in sorted(self._wanted.trails):
            self._head(trail)

    def lock(self, trail: str) -> None:
        self._head(trail)

    def lock_out(self, trail: str) -> None:
        if trail not in self._wanted.locked_out:
            self._wanted.locked_out.add(trail)
            self._sql.lock_name(trail, shared=False, wait=False)

    def next_number(self) -> int:
        return next_number(self._sql)

    def load(self, kind: type[A], trail: str, key: str = "") -> A:
        stream = kind.stream(trail, key)
        if stream not in self._loaded:
            head = self._head(trail)
            loaded = self._take(kind, stream, head)
            loaded.aggregate.write_to(partial(self._record, loaded, head))
            self._loaded[stream] = loaded, head
        return cast(A, self._loaded[stream][0].aggregate)

    def peek(self, kind: type[A], trail: str, key: str = "") -> A:
        if trail in self._heads:
            return self.load(kind, trail, key)
        stream = kind.stream(trail, key)
        if stream not in self._peeked:
            head = Head.read(self._sql, trail)
            self._peeked[stream] = self._shared.aggregates.take(self._sql, kind, stream, head), head
            self._peeked[stream][0].aggregate.write_to(None)
        return cast(A, self._peeked[stream][0].aggregate)

    def get(self, model: ReadModel[Row], stream: str, key: str = "") -> Row | None:
        return cast("Row | None", self._projector.row(table_of(model), stream, key))

    def still_has(self, model: ReadModel[Any], stream: str, key: str = "") -> bool:
        if not self._wanted.may_guess:
            return super().still_has(model, stream, key)
        table_of(model).expect(cast(DistantSql, self._current()), stream, key)
        return True

    def erase(self, trail: str, streams: Collection[str]) -> None:
        head = self._head(trail)
        erase_streams(self._current(), self._shared.tables_by_topic, trail, streams)
        for cache in self._shared.caches:
            cache.forget(self._sql, streams)
        for stream in self._loaded.keys() & streams:
            self._loaded.pop(stream)[0].erased = True
        self._append(head, f"erasure:{trail}:{head.size}", 1, StreamsErased(), erased=tuple(sorted(streams)))

    def carry_out(self, plan: Plan[object]) -> None:
        assert isinstance(plan, StorePlan)
        for before, after in sorted(plan.heads, key=lambda pair: pair[0].trail):
            head = self._head(before.trail)
            if head.frontier != before.frontier:
                raise Outdated
            head.size, head.time, head.frontier = after.size, after.time, after.frontier
        for stream, version in plan.peeked.items():
            if self._sql.rows("SELECT 1 FROM events WHERE stream = ? AND version > ? LIMIT 1", [stream, version]):
                raise Outdated
        for statement, rows in plan.writes.items():
            self._writes[statement] += rows
        self.headers += plan.headers

    @contextmanager
    def another_change(self) -> Iterator["StoreWork"]:
        work = StoreWork(self._sql, self._shared, self.caller, WantedLocks(locked_out=self._wanted.locked_out))
        self._sql.run("SAVEPOINT another")
        try:
            yield work
        except Refusal:
            work.release()
            self._sql.run("ROLLBACK TO another")
            self._sql.run("RELEASE another")
            raise
        work.finish()
        self._sql.run("RELEASE another")
        self.headers += work.headers

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        count = len(self.headers)
        self._sql.run("SAVEPOINT rehearsal")
        yield
        self._sql.run("ROLLBACK TO rehearsal")
        del self.headers[count:]

    def finish(self) -> None:
        self._save_snapshots()
        self._current()
        self.release()
        if known := self._shared.heads:
            for head in self._heads.values():
                known.remember(head)

    def release(self) -> None:
        """Safe before the commit, and after a refusal: what was never stored fails the cache's checks."""
        for loaded, head in (self._peeked | self._loaded).values():
            loaded.aggregate.write_to(None)
            self._shared.aggregates.give_back(loaded, head)

    def _save_snapshots(self) -> None:
        for loaded, _ in self._loaded.values():
            if snapshot := loaded.snapshot_if_due():
                self._writes[SAVE_SNAPSHOT].append(snapshot)

    def _take(self, kind: type[Aggregate], stream: str, head: Head) -> Loaded:
        return self._shared.aggregates.take(self._sql, kind, stream, head)

    def _head(self, trail: str) -> Head:
        if trail not in self._heads:
            self._wanted.trails.add(trail)
            # Waiting only in id order rules out deadlock.
            self._heads[trail] = self._lock_head(trail, wait=self._last_locked < trail)
            self._last_locked = max(self._last_locked, trail)
        return self._heads[trail]

    def _lock_head(self, trail: str, *, wait: bool) -> Head:
        if known := self._shared.heads:
            return known.lock(cast(DistantSql, self._sql), trail, wait=wait, may_guess=self._wanted.may_guess)
        return Head.lock(self._sql, trail, wait)

    def _record(self, loaded: Loaded, head: Head, event: Event) -> None:
        if loaded.erased:
            raise Gone("erased", "This was erased.")
        if event.ENDS_CREDENTIALS:
            self.lock_out(head.trail)
        loaded.salt = self._append(head, loaded.aggregate.id, loaded.aggregate.version + 1, event)

    def _append(self, head: Head, stream: str, version: int, event: Event, erased: tuple[str, ...] = ()) -> bytes:
        if not event.RECORDS_A_READ:
            self.caller.require_write_scope()
        salt, payload, index, actor = os.urandom(SALT_SIZE), msgspec.json.encode(event), head.size, self.caller.actor
        header = Header(
            trail=head.trail,
            index=index,
            stream=stream,
            version=version,
            type=event.TOPIC,
            schema=event.SCHEMA,
            time=head.next_time(self.now),
            actor=actor,
            change=self.change,
            digest=payload_digest(salt, payload),
            undoes=self.undoes,
            erased=erased,
        )
        leaf = msgspec.json.encode(header)
        place = (head.trail, index, stream, version, actor, self.change, head.append(leaf, header.time))
        statements: list[Statement] = [(_ADD_EVENT, (*place, leaf.decode(), salt, payload.decode(), event.secret))]
        for follower in self._shared.followers_by_topic.get(event.TOPIC, ()):
            statements.append((_ADD_DELIVERY, (follower.name, head.trail, index, time.time() + follower.delay_seconds)))
        event.header = header
        self.headers.append(header)
        self.has_events = True
        self._keep(event, statements)
        return salt

    def _keep(self, event: Event, statements: list[Statement]) -> None:
        for statement, values in statements:
            self._writes[statement].append(values)
        self._projector.project(event)

    def _current(self) -> Sql:
        if self._writes:
            for head in self._heads.values():
                if head.size != head.stored_size:
                    statement, values = head.store()
                    self._writes[statement].append(values)
            self._sql.write(self._writes | self._projector.drain())
            self._writes.clear()
        return self._sql


def next_number(sql: Sql) -> int:
    return int(sql.rows(sql.dialect["next_number"])[0][0])


def connection_of(work: Work) -> Sql:
    """For a cache or a short-lived record that must commit with the change."""
    assert isinstance(work, StoreWork)
    return work.connection
