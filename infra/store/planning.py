"""Work that runs outside the writer. It reads a snapshot, and keeps its events in memory, where its reads see them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, NoReturn

from attestary.commands.ports.work import Unplannable
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Refusal
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Entry, ReadModel, Row, Where
from attestary.infra.store.aggregates import Loaded
from attestary.infra.store.database import Sql, T
from attestary.infra.store.heads import Head
from attestary.infra.store.projector import Projector
from attestary.infra.store.work import SharedState, Statement, StorePlan, StoreWork, WantedLocks, new_change_id


class _Pending(NamedTuple):
    entry: Entry
    statements: list[Statement]
    head_before: Head


class PlannedWork(StoreWork):
    def __init__(self, sql: Sql, shared: SharedState, caller: Caller, take_number: Callable[[], int]) -> None:
        super().__init__(sql, shared, caller, WantedLocks())
        self._take_number = take_number
        self._stored_heads: dict[str, Head] = {}
        self._pending: list[_Pending] = []
        self._by_trail: defaultdict[str, list[Entry]] = defaultdict(list)
        self._by_stream: defaultdict[str, list[Entry]] = defaultdict(list)
        self._by_change: defaultdict[str, list[Entry]] = defaultdict(list)
        self._projected = 0

    @property
    def connection(self) -> NoReturn:
        raise Unplannable("A snapshot cannot be written to")

    def plan(self, outcome: T) -> StorePlan[T]:
        self._project()
        for pending in self._pending:
            for statement, values in pending.statements:
                self._writes[statement].append(values)
        self._save_snapshots()
        self.release()
        return StorePlan(
            outcome=outcome,
            heads=[(before, self._heads[trail]) for trail, before in self._stored_heads.items()],
            peeked={
                stream: loaded.aggregate.version for stream, (loaded, _) in self._peeked.items() if not loaded.erased
            },
            writes=self._writes | self._projector.drain(),
            headers=self.headers,
        )

    @contextmanager
    def another_change(self) -> Iterator["PlannedWork"]:
        count, outer = len(self._pending), (self.change, self.undoes, self.has_events)
        self.change, self.undoes, self.has_events = new_change_id(), "", False
        try:
            yield self
        except Refusal:
            self._take_back_to(count)
            raise
        finally:
            self.change, self.undoes, self.has_events = outer

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        count = len(self._pending)
        yield
        self._take_back_to(count)

    def next_number(self) -> int:
        return self._take_number()

    def get(self, model: ReadModel[Row], stream: str, key: str = "") -> Row | None:
        self._project()
        return super().get(model, stream, key)

    def find(
        self, model: ReadModel[Row], where: Where, order: str = "", limit: int | None = None, offset: int = 0
    ) -> list[Row]:
        self._require_unchanged(model)
        return super().find(model, where, order, limit, offset)

    def count(self, model: ReadModel[Row], where: Where) -> int:
        self._require_unchanged(model)
        return super().count(model, where)

    def trail_size(self, trail: str) -> int:
        return self._heads[trail].size if trail in self._heads else super().trail_size(trail)

    def entries(self, trail: str, after: int, limit: int, actor: str | None = None) -> list[Entry]:
        stored = super().entries(trail, after, limit, actor)
        own = self._by_trail[trail] if actor in (None, self.caller.actor) else []
        start = bisect_right(own, after, key=lambda entry: entry.header.index)
        return stored + own[start : start + limit - len(stored)]

    def entries_of(self, change: str) -> list[Entry]:
        own = sorted(self._by_change[change], key=lambda entry: entry.header.trail)
        return own or super().entries_of(change)

    def stream_entries(self, stream: str, after: int, limit: int) -> list[Entry]:
        stored, own = super().stream_entries(stream, after, limit), self._by_stream[stream]
        start = bisect_right(own, after, key=lambda entry: entry.header.version)
        return stored + own[start : start + limit - len(stored)]

    def stream_header(self, stream: str, version: int | None = None) -> Header | None:
        own = self._by_stream[stream]
        if not own or (version is not None and version < own[0].header.version):
            return super().stream_header(stream, version)
        place = -1 if version is None else version - own[0].header.version
        return own[place].header if place < len(own) else None

    def erase(self, trail: str, streams: Collection[str]) -> NoReturn:
        raise Unplannable("An erasure cannot be planned")

    def lock_out(self, trail: str) -> NoReturn:
        raise Unplannable("The end of a credential cannot be planned")

    def _head(self, trail: str) -> Head:
        if trail not in self._heads:
            self._stored_heads[trail] = Head.read(self._sql, trail)
            self._heads[trail] = self._stored_heads[trail].copy()
        return self._heads[trail]

    def _take(self, kind: type[Aggregate], stream: str, head: Head) -> Loaded:
        loaded = super()._take(kind, stream, self._stored_heads[head.trail])
        for _, event in self._by_stream[stream]:
            assert event
            event.mutate(loaded.aggregate)
            loaded.salt = None  # That keeps it out of the cache.
        return loaded

    def _append(self, head: Head, stream: str, version: int, event: Event, erased: tuple[str, ...] = ()) -> bytes:
        self._head_before = head.copy()
        return super()._append(head, stream, version, event, erased)

    def _keep(self, event: Event, statements: list[Statement]) -> None:
        entry = Entry(event.header, event)
        self._pending.append(_Pending(entry, statements, self._head_before))
        for entries in self._lists_of(entry.header):
            entries.append(entry)

    def _take_back_to(self, count: int) -> None:
        while len(self._pending) > count:
            (header, _), _, before = self._pending.pop()
            for entries in self._lists_of(header):
                entries.pop()
            self.headers.pop()
            head = self._heads[header.trail]
            head.size, head.time, head.frontier = before.size, before.time, before.frontier
            self._loaded.pop(header.stream, None)
        if self._projected > count:
            self._projector, self._projected = Projector(self._sql, self._shared.tables_by_topic), 0

    def _lists_of(self, header: Header) -> list[list[Entry]]:
        return [self._by_trail[header.trail], self._by_stream[header.stream], self._by_change[header.change]]

    def _project(self) -> None:
        for (_, event), _, _ in self._pending[self._projected :]:
            assert event
            self._projector.project(event)
        self._projected = len(self._pending)

    def _require_unchanged(self, model: ReadModel[Any]) -> None:
        if any(pending.entry.header.type in model.topics for pending in self._pending):
            raise Unplannable(f"A plan cannot search {model.name} once it has changed it")

    def _current(self) -> Sql:
        return self._sql
