from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.feeds.streams import feed_stream
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count, number_in
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import EVENT_STREAM, EventStream
from attestary.commands.feeds.following import read_feed
from attestary.projections.feeds.feed import FeedEvent

MOST_EVENTS = 1000

route = Routes(DOCUMENTS, "Feed")


class FeedPlace(Struct):
    after: Count = 0
    limit: Annotated[int, Meta(ge=1)] = 100


class FeedPage(Struct):
    events: list[FeedEvent]


@route("GET /workspaces/{id}/feed", allow=account_holder)
def get_feed(call: Call, workspace_id: str, query: FeedPlace) -> FeedPage | EventStream:
    """All events of a workspace and its documents, in one order. Send the last position as `after` until none come.

    When Accept names text/event-stream it stays open, and Last-Event-ID takes the place of `after`.
    """
    call.headers["vary"] = "Accept"
    if EVENT_STREAM not in call.request.accept:
        limit = min(query.limit, MOST_EVENTS)
        return call.run(lambda context: read_feed(context, workspace_id, after=query.after, limit=limit), FeedPage)
    last_id = call.request.get_header("last-event-id")
    after = number_in(last_id, "feed's event") if last_id else query.after
    return call.run(
        lambda context: read_feed(context, workspace_id, after=after, limit=1),  # So that a refusal has its status.
        lambda _: EventStream(feed_stream(call, workspace_id, after=after)),
    )
