"""Content from the log: a snapshot, if there is one, and the updates since."""

from collections.abc import Iterator
from typing import cast

from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.events import ContentEdited
from attestary.domain.documents.content.recent import Recent
from attestary.domain.documents.content.revisions import Revisions
from attestary.domain.documents.content.undoing import Undoing
from attestary.domain.documents.yjs.replica import Replica
from attestary.domain.documents.yjs.timeline import Timeline
from attestary.domain.documents.yjs.updates import NO_CHANGE
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader

PAGE = 2000

_bodies = Recent[Body]()
_undoings = Recent[Undoing]()


def load_body(reader: Reader, stream: str, revision: int | None = None) -> Body:
    """The latest revision, or an earlier one. Its first update is a whole state that waits for nothing."""
    header = reader.stream_header(stream, revision)
    if header is None:
        return Body([NO_CHANGE])
    if body := _bodies.get(header.digest):
        return body
    start, updates = reader.compacted(stream, header.version) or (0, [NO_CHANGE])
    for page in edits_between(reader, stream, start, header.version):
        updates = [*(compact(updates) if len(updates) > PAGE else updates), *(edit.update for edit in page)]
    body = Body(updates, header.version)
    _bodies.put(header.digest, body, size=sum(map(len, updates)))
    return body


def take_undoing(reader: Reader, stream: str, revision: int) -> Undoing:
    """One that reaches from before this revision to the latest. Hand it to `keep_undoing` for the next undo."""
    latest = reader.stream_header(stream)
    assert latest
    undoing = _undoings.take(latest.digest)
    if undoing and undoing.start < revision:
        return undoing
    # A rollback goes on to earlier edits. Each time it reaches further back, so that it starts again only a few times.
    snapshot = reader.compacted(stream, revision - 1)
    start = snapshot[0] if snapshot else max(0, revision - max(PAGE, 2 * (latest.version - revision)))
    later = [edit.update for page in edits_between(reader, stream, start, latest.version) for edit in page]
    return Undoing(load_body(reader, stream, start), later)


def keep_undoing(undoing: Undoing, latest: Header) -> None:
    _undoings.put(latest.digest, undoing, size=undoing.size)


def forget_recent_bodies() -> None:
    _bodies.clear()
    _undoings.clear()


def edits_between(reader: Reader, stream: str, after: int, last: int) -> Iterator[list[ContentEdited]]:
    for start in range(after, last, PAGE):
        entries = reader.stream_entries(stream, start, min(PAGE, last - start))
        yield [cast(ContentEdited, event) for _, event in entries if event]


def compact(updates: list[bytes]) -> list[bytes]:
    replica = Replica(updates)
    return [replica.state(), *replica.still_waiting(updates[1:])]


def load_timeline(reader: Reader, stream: str, *, after: int, last: int) -> Timeline:
    """Of the revisions in between. The last one is remembered, since a report goes on from there."""
    later = [edit.update for page in edits_between(reader, stream, after, last) for edit in page]
    revisions = Revisions(load_body(reader, stream, after), later)
    if header := reader.stream_header(stream, last):
        updates = revisions.updates()
        _bodies.put(header.digest, Body(updates, last), size=sum(map(len, updates)))
    return revisions.timeline
