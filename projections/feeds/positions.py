"""Which event has which position, and which have none yet."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from msgspec import Struct

from attestary.domain.feeds.feed import EventsPlaced, Feed, Run, feed_trail
from attestary.domain.history.custody import Custody, DocumentErased
from attestary.domain.log.read_model import Entry, Reader, Rows, Where, read_model
from attestary.projections.documents.documents import documents

ENTRIES_AT_ONCE = 16  # One may hold megabytes.


class RunRow(Struct, frozen=True):
    run: Run
    last_position: int


class PlacedRow(Struct, frozen=True):
    """How much of a trail is placed. It stays when a document is erased."""

    size: int


class ErasedRow(Struct, frozen=True):
    doc_id: str


class Backlog(NamedTuple):
    length: int  # Of the feed, at that moment.
    runs: list[Run]  # One for each trail that has events with no position.


@read_model(RunRow, ("stream", "last_position"))
def feed_runs(rows: Rows[RunRow], event: EventsPlaced) -> None:
    position = event.after
    for run in event.runs:
        position += run.count
        rows.put(RunRow(run, position), str(position))


@read_model(PlacedRow, ("size",))
def feed_trails(rows: Rows[PlacedRow], event: EventsPlaced) -> None:
    for run in event.runs:
        rows.put(PlacedRow(run.end), run.trail)


@read_model(ErasedRow)
def erased_documents(rows: Rows[ErasedRow], event: DocumentErased) -> None:
    """Erasure takes a document's word of where it was, perhaps before any of its events were placed."""
    rows.put(ErasedRow(event.doc_id), event.doc_id)


def feed_length(reader: Reader, workspace_id: str) -> int:
    last = reader.find(feed_runs, {"stream": _stream(workspace_id)}, "last_position DESC", 1)
    return last[0].last_position if last else 0


def backlog_of(reader: Reader, workspace_id: str) -> Backlog:
    """Of one moment, so that no event is placed before one that had committed when it began."""
    return _backlog_at(reader, workspace_id, reader.moment())  # type: ignore[arg-type]


@lru_cache(1024)
def _backlog_at(reader: Reader, workspace_id: str, _moment: str) -> Backlog:
    """Its cost grows with the number of documents, so it is not worked out again while nothing has committed."""
    stream = _stream(workspace_id)
    with reader.snapshot():
        length = feed_length(reader, workspace_id)
        grown = reader.outgrown_marks(feed_trails, stream)
        new = reader.unmarked_trails(feed_trails, stream, documents, {"workspace_id": workspace_id})
        if reader.count(erased_documents, custody := {"stream": Custody.stream(workspace_id)}):
            new += reader.unmarked_trails(feed_trails, stream, erased_documents, custody)
        if not reader.get(feed_trails, stream, workspace_id):
            new.append(workspace_id)
        grown += [(trail, 0, size) for trail, size in reader.trail_sizes(new).items()] if new else []
    return Backlog(length, [Run(trail, start=placed, count=size - placed) for trail, placed, size in grown])


def placed_entries(reader: Reader, workspace_id: str, *, after: int, limit: int) -> Iterator[tuple[int, Entry]]:
    """Each with its position."""
    where: Where = {"stream": _stream(workspace_id), "last_position >": after}
    position, last = after, after + limit
    for row in reader.find(feed_runs, where, "last_position", limit):
        while wanted := min(row.last_position, last) - position:
            index = row.run.end - (row.last_position - position)
            entries = reader.entries(row.run.trail, index - 1, min(wanted, ENTRIES_AT_ONCE))
            yield from enumerate(entries, position + 1)
            position += min(wanted, ENTRIES_AT_ONCE)


def _stream(workspace_id: str) -> str:
    return Feed.stream(feed_trail(workspace_id))
