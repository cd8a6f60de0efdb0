"""The feed, as one caller may see it."""

from typing import Annotated

import msgspec
from msgspec import Meta, Raw, Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import NotAMember
from attestary.domain.log.read_model import Reader
from attestary.projections.feeds.positions import placed_entries
from attestary.projections.trails.visibility import Sight
from attestary.projections.workspaces.members import membership, memberships

LARGEST_PAGE = 4 * 2**20  # Of payloads. One event may take a page past it.

_PAYLOAD = "As the schema that is named by `type` has it. Null if it is erased, or the caller may not see it now."


class FeedEvent(Struct):
    position: int
    trail: str
    index: int
    change: str
    type: str
    time: str
    actor: str
    data: Annotated[Raw, Meta(description=_PAYLOAD)]


def require_follower(reader: Reader, caller: Caller, workspace_id: str) -> None:
    """Any member. The owner of a deleted workspace can still read how it ended."""
    try:
        membership(reader, workspace_id, caller.account_id)
    except NotAMember:
        if all(deleted.id != workspace_id for deleted, _ in memberships(reader, caller.account_id, deleted=True)):
            raise


def feed_events(reader: Reader, caller: Caller, workspace_id: str, *, after: int, limit: int) -> list[FeedEvent]:
    """Those that have positions. A page of large events ends early."""
    require_follower(reader, caller, workspace_id)
    sight, room = Sight(reader, caller, shares=True), LARGEST_PAGE
    events = []
    for position, (header, event) in placed_entries(reader, workspace_id, after=after, limit=limit):
        data = msgspec.json.encode(event if event is not None and sight.shows(header) else None)
        events.append(
            FeedEvent(
                position=position,
                trail=header.trail,
                index=header.index,
                change=header.change,
                type=header.type,
                time=header.time,
                actor=header.actor,
                data=Raw(data),
            )
        )
        if (room := room - len(data)) <= 0:
            break
    return events
