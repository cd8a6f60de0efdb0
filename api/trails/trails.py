from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Index
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.trails.events import TrailEvents, trail_events
from attestary.projections.trails.trails import Trail, trails_of

MOST_EVENTS = 1000

route = Routes(DOCUMENTS, "Trails")


class Trails(Struct):
    trails: list[Trail]


class EventFilter(Struct):
    after: Index = -1
    limit: Annotated[int, Meta(ge=1)] = 100
    actor: str | None = None


@route("GET /trails", allow=account_holder)
def list_trails(reader: Reader, caller: Caller) -> Trails:
    """The trails that the caller may read."""
    return Trails(trails_of(reader, caller))


@route("GET /trails/{id}/events", allow=account_holder)
def list_trail_events(reader: Reader, caller: Caller, trail: str, query: EventFilter) -> TrailEvents:
    """Oldest first, at most 1000 or about 4 MB at a time. While `more` is set, send the last index as `after`."""
    limit = min(query.limit, MOST_EVENTS)
    return trail_events(reader, caller, trail, after=query.after, limit=limit, actor=query.actor)
