"""Which trails a caller may read, and what they hold."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any, Literal

import msgspec
from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import NotFound
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Entry, Reader
from attestary.domain.log.undo import Reversible
from attestary.projections.accounts.accounts import is_signed_in_operator, name_of
from attestary.projections.accounts.actors import actor_name
from attestary.projections.documents.access import Access
from attestary.projections.documents.documents import document_by_id
from attestary.projections.trails.sentences import sentence
from attestary.projections.workspaces.members import member, memberships
from attestary.projections.workspaces.workspaces import workspace_by_id

Kind = Literal["account", "workspace", "document", "system"]


LARGEST_PAGE = 4 * 2**20  # Of payloads. One event may take a page past it.


class Trail(Struct):
    id: str
    kind: Kind
    name: str
    size: int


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


def trails_of(reader: Reader, caller: Caller) -> list[Trail]:
    account_id = caller.account_id
    joined = memberships(reader, account_id) + memberships(reader, account_id, deleted=True)
    found: list[tuple[str, Kind, str]] = []
    if caller.kind != "agent":  # An account's trail tells of its credentials.
        found.append((account_id, "account", name_of(reader, account_id)))
    found += [(workspace.id, "workspace", workspace.name) for workspace, _ in joined]
    found += [(row.id, "document", row.title) for row in Access(reader, account_id).documents(trashed=None)]
    if is_signed_in_operator(reader, caller):
        found.append((SYSTEM_TRAIL, "system", "System"))
    sizes = reader.trail_sizes([trail for trail, _, _ in found])
    return [Trail(id=trail, kind=kind, name=name, size=sizes.get(trail, 0)) for trail, kind, name in found]


def require_readable(reader: Reader, caller: Caller, trail: str) -> None:
    if not is_readable(reader, caller, trail):
        raise NotFound("not_found", "There is no such trail, or you may not read it.")


def sees_private(reader: Reader, caller: Caller, trail: str) -> bool:
    """Whether the caller, who may read the trail, also sees the payloads of its private events."""
    if document := document_by_id(reader, trail):
        return caller.kind != "agent" and Access(reader, caller.account_id).role(document) == "owner"
    found = member(reader, trail, caller.account_id)
    return caller.kind != "agent" and (found is None or found.role != "viewer")


def trail_events(
    reader: Reader, caller: Caller, trail: str, *, after: int, limit: int, actor: str | None
) -> TrailEvents:
    require_readable(reader, caller, trail)
    names, actors = cache(partial(name_of, reader)), cache(partial(actor_name, reader))
    sees_all, room = sees_private(reader, caller, trail), LARGEST_PAGE
    events: list[TrailEvent] = []
    for header, event in _entries(reader, trail, after, actor):
        if len(events) == limit or room <= 0:
            return TrailEvents(events, more=True)
        data = event if event and (sees_all or not event.PRIVATE) else None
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


def last_eraser(reader: Reader, trail: str) -> str | None:
    """The actor who erased the trail, if that is how it ends. They can still fetch its proofs."""
    last = reader.entries(trail, reader.trail_size(trail) - 2, 1)
    if last and last[0].header.erased and reader.entries(trail, -1, 1)[0].event is None:
        return last[0].header.actor
    return None


def is_readable(reader: Reader, caller: Caller, trail: str) -> bool:
    if trail == SYSTEM_TRAIL:
        allowed = is_signed_in_operator(reader, caller)
    elif (found := member(reader, trail, caller.account_id)) and (workspace := workspace_by_id(reader, trail)):
        allowed = found.role == "owner" or not workspace.is_deleted
    elif document := document_by_id(reader, trail):
        allowed = Access(reader, caller.account_id).sees_history(document)
    else:
        allowed = trail == caller.account_id and caller.kind != "agent"
    return allowed or _may_prove_erasure(reader, caller, trail)


def _may_prove_erasure(reader: Reader, caller: Caller, trail: str) -> bool:
    eraser = last_eraser(reader, trail)
    return eraser is not None and (eraser == caller.actor or is_signed_in_operator(reader, caller))


def _entries(reader: Reader, trail: str, after: int, actor: str | None) -> Iterator[Entry]:
    """A few at a time, because one may hold megabytes."""
    while page := reader.entries(trail, after, 8, actor):
        yield from page
        after = page[-1].header.index
