"""Content from the log: a snapshot, if there is one, and the updates since."""

import threading
from collections import OrderedDict
from collections.abc import Iterator
from typing import cast

from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.events import ContentEdited
from attestary.domain.documents.yjs.replica import Replica
from attestary.domain.documents.yjs.updates import NO_CHANGE
from attestary.domain.log.read_model import Reader

PAGE = 2000
MOST_RECENT_BODIES = 64
MOST_RECENT_BYTES = 3_000_000  # Of updates. Read into tokens, they take some fifty times that.

# By the digest of the last event, which no other revision can have, not even one that was rolled back.
_recent: OrderedDict[str, tuple[Body, int]] = OrderedDict()
_recent_lock = threading.Lock()


def load_body(reader: Reader, stream: str, revision: int | None = None) -> Body:
    """The latest revision, or an earlier one. Its first update is a whole state that waits for nothing."""
    header = reader.stream_header(stream, revision)
    if header is None:
        return Body([NO_CHANGE])
    with _recent_lock:
        if header.digest in _recent:
            _recent.move_to_end(header.digest)
            return _recent[header.digest][0]
    start, updates = reader.compacted(stream, header.version) or (0, [NO_CHANGE])
    for page in edits_between(reader, stream, start, header.version):
        updates = [*(compact(updates) if len(updates) > PAGE else updates), *(edit.update for edit in page)]
    body = Body(updates, header.version)
    with _recent_lock:
        _recent[header.digest] = body, sum(map(len, updates))
        while (
            len(_recent) > MOST_RECENT_BODIES or sum(size for _, size in [*_recent.values()][:-1]) > MOST_RECENT_BYTES
        ):
            _recent.popitem(last=False)
    return body


def forget_recent_bodies() -> None:
    with _recent_lock:
        _recent.clear()


def edits_between(reader: Reader, stream: str, after: int, last: int) -> Iterator[list[ContentEdited]]:
    for start in range(after, last, PAGE):
        entries = reader.stream_entries(stream, start, min(PAGE, last - start))
        yield [cast(ContentEdited, event) for _, event in entries if event]


def compact(updates: list[bytes]) -> list[bytes]:
    replica = Replica(updates)
    return [replica.state(), *replica.still_waiting(updates[1:])]
