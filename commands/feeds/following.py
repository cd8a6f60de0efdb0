from attestary.commands.context import Context
from attestary.commands.feeds.placing import catch_up
from attestary.projections.feeds.feed import FeedEvent, feed_events, require_follower
from attestary.projections.feeds.positions import feed_length


def read_feed(context: Context, workspace_id: str, *, after: int, limit: int) -> list[FeedEvent]:
    """The server places what is new, not the caller, who may have the right to read only."""
    require_follower(context.reader, context.caller, workspace_id)
    if feed_length(context.reader, workspace_id) < after + limit and catch_up(context.store, workspace_id) <= after:
        return []
    return feed_events(context.reader, context.caller, workspace_id, after=after, limit=limit)
