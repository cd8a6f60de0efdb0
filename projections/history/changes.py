"""Reads trails as changes, in either direction. Nothing is stored for it, so no command pays for it."""

import heapq
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator
from itertools import groupby, islice
from typing import NamedTuple, Protocol, TypeVar

from attestary.domain.documents.content.events import ContentEdited
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Entry, Reader, TrailEnd
from attestary.domain.times import time_at, unix_microseconds

LONGEST_PAUSE = 120 * 10**6  # Within a run of typing, in microseconds.
LONGEST_RUN = 2000  # No run crosses an index that is a multiple of this, so its ends are found quickly.
RUN_SIGN = ".."
FIRST_READ, LARGEST_READ = 4, 128


class Span(NamedTuple):
    """In microseconds. The end is outside it."""

    start: int = 0
    end: int = 2**62


class Change(NamedTuple):
    """What one command did in one trail, or one actor's run of typing there."""

    order: int  # When it began, in microseconds. It rises strictly within a trail.
    entries: list[Entry]

    @property
    def header(self) -> Header:
        return self.entries[0].header

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys(header.change for header, _ in self.entries))

    @property
    def id(self) -> str:
        """A run is named by its first and last changes, so that its undo takes what was shown and no more."""
        first, last = self.header.change, self.entries[-1].header.change
        return first if first == last else f"{first}{RUN_SIGN}{last}"


class Ordered(Protocol):
    @property
    def order(self) -> int: ...


T = TypeVar("T", bound=Ordered)


def changes_in(reader: Reader, trail: str, size: int, span: Span, *, newest_first: bool) -> Iterator[Change]:
    """Among the trail's first `size` events."""
    low, high = (_start_from(reader, trail, size, moment) for moment in span)
    entries = _backwards(reader, trail, low, high) if newest_first else _forwards(reader, trail, low, high)
    for together in _gathered(entries):
        changes = _by_actor(together[::-1])[::-1] if newest_first else _by_actor(together)
        yield from (change for change in changes if change.order < span.end)


def newest_first(ends: Collection[TrailEnd], read: Callable[[TrailEnd], Iterator[T]]) -> Iterator[T]:
    """Merges many trails. None is read before its turn, so a page costs little more than the trails that it shows."""
    heap: list[tuple[int, int, T | None, Iterator[T]]] = [
        (-unix_microseconds(end.time), place, None, read(end)) for place, end in enumerate(ends)
    ]
    heapq.heapify(heap)
    while heap:
        _, place, found, rest = heapq.heappop(heap)
        if found is not None:
            yield found
        if (following := next(rest, None)) is not None:
            heapq.heappush(heap, (-following.order, place, following, rest))


def all_changes(reader: Reader, ends: Collection[TrailEnd], span: Span, *, newest: bool) -> Iterator[Change]:
    def read(end: TrailEnd) -> Iterator[Change]:
        return changes_in(reader, end.trail, end.size, span, newest_first=newest)

    ends = [end for end in ends if unix_microseconds(end.time) >= span.start]
    return newest_first(ends, read) if newest else heapq.merge(*map(read, ends), key=lambda change: change.order)


def change_holding(reader: Reader, header: Header) -> Change:
    """With the rest of its run, if it is a keystroke."""
    trail, index = header.trail, header.index
    earlier = next(_gathered(_backwards(reader, trail, 0, index + 1)))
    later = next(_gathered(_forwards(reader, trail, index, reader.trail_size(trail))))
    return next(one for one in _by_actor(earlier[::-1] + later[1:]) if one.header.actor == header.actor)


def keystrokes_of(reader: Reader, trail: str, run: str) -> list[str]:
    """The changes of a run, oldest first. None if the trail has no such run."""
    first, _, last = run.partition(RUN_SIGN)
    starts = [header for header, _ in reader.entries_of(first) if header.trail == trail]
    ids = change_holding(reader, starts[0]).ids if starts else []
    return ids[ids.index(first) : ids.index(last) + 1] if last in ids else []


def _start_from(reader: Reader, trail: str, size: int, moment: int) -> int:
    """The index of the first change that began at this moment or later."""
    if moment in Span():
        return size if moment else 0
    time = time_at(moment)
    index = bisect_left(range(size), time, key=lambda at: reader.entries(trail, at - 1, 1)[0].header.time)
    if index in (0, size):
        return index
    return index - 1 + len(next(_gathered(_forwards(reader, trail, index - 1, size))))


def _forwards(reader: Reader, trail: str, low: int, high: int) -> Iterator[Entry]:
    count = FIRST_READ
    while low < high and (page := reader.entries(trail, low - 1, min(count, high - low))):
        yield from page
        low, count = low + len(page), min(2 * count, LARGEST_READ)


def _backwards(reader: Reader, trail: str, low: int, high: int) -> Iterator[Entry]:
    count = FIRST_READ
    while low < high:
        start = max(low, high - count)
        yield from reversed(reader.entries(trail, start - 1, high - start))
        high, count = start, min(2 * count, LARGEST_READ)


def _gathered(entries: Iterator[Entry]) -> Iterator[list[Entry]]:
    """Each list is one change, or all that anyone typed with no pause and no other change in between."""
    together = list(islice(entries, 1))
    for entry in entries:
        if not _belong_together(together[-1], entry):
            yield together
            together = []
        together.append(entry)
    if together:
        yield together


def _belong_together(one: Entry, other: Entry) -> bool:
    if one.header.change == other.header.change:
        return True
    return (
        _is_typing(one)
        and _is_typing(other)
        and one.header.index // LONGEST_RUN == other.header.index // LONGEST_RUN
        and abs(unix_microseconds(one.header.time) - unix_microseconds(other.header.time)) <= LONGEST_PAUSE
    )


def _is_typing(entry: Entry) -> bool:
    return isinstance(entry.event, ContentEdited) and entry.event.cause in ("typing", "echo")


def _by_actor(together: list[Entry]) -> list[Change]:
    start, own = unix_microseconds(together[0].header.time), dict[str, list[Entry]]()
    for actor, entries in groupby(together, key=lambda entry: entry.header.actor):
        own.setdefault(actor, []).extend(entries)
    return [Change(start + place, entries) for place, entries in enumerate(own.values())]
