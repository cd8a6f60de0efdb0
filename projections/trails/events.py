"""A trail's events, as they are stored."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import msgspec
from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Entry, Reader
from attestary.domain.log.sentences import sentence
from attestary.domain.log.undo import Reversible
from attestary.projections.accounts.accounts import name_of
from attestary.projections.accounts.actors import actor_name
from attestary.projections.trails.trails import require_readable
from attestary.projections.trails.visibility import Sight

LARGEST_PAGE = 4 * 2**20  # Of payloads. One event may take a page past it.


class TrailEvent(Struct, rename="camel"):
    index: int
    type: str
    time: str
    actor: str
    actor_name: str
    change: str
    text: str
    data: Any  # The payload, or null if it is erased or withheld.
    undoes: str | None
    undoable: bool  # By its kind. A later change may still stand in the way.


class TrailEvents(Struct):
    events: list[TrailEvent]
    more: bool  # There are later events. A page ends at its limit, or sooner if its events are large.


def trail_events(
    reader: Reader, caller: Caller, trail: str, *, after: int, limit: int, actor: str | None
) -> TrailEvents:
    require_readable(reader, caller, trail)
    names, actors = cache(partial(name_of, reader)), cache(partial(actor_name, reader))
    sight, room = Sight(reader, caller), LARGEST_PAGE
    events: list[TrailEvent] = []
    for header, event in _entries(reader, trail, after, actor):
        if len(events) == limit or room <= 0:
            return TrailEvents(events, more=True)
        data = event if sight.shows(header) else None
        room -= len(msgspec.json.encode(data))
        events.append(
            TrailEvent(
                index=header.index,
                type=header.type,
                time=header.time,
                actor=header.actor,
                actor_name=actors(header.actor),
                change=header.change,
                text=sentence(event, names),
                data=data,
                undoes=header.undoes or None,
                undoable=isinstance(event, Reversible),
            )
        )
    return TrailEvents(events, more=False)


def _entries(reader: Reader, trail: str, after: int, actor: str | None) -> Iterator[Entry]:
    """A few at a time, because one may hold megabytes."""
    while page := reader.entries(trail, after, 8, actor):
        yield from page
        after = page[-1].header.index
