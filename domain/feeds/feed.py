"""The one order of the events of a workspace and its documents.

Writers do not take part. An event gets its position once it has committed and somebody asks, so a late commit is
placed late, and never skipped.
"""

from msgspec import Struct

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event


def feed_trail(workspace_id: str) -> str:
    """Where a feed keeps its own records, so that they are not in it. No id that a client chooses has a full stop."""
    return f"{workspace_id}.feed"


class Run(Struct, array_like=True):
    """Events that follow one another in their trail, and so in the feed."""

    trail: str
    start: int  # The index of the first.
    count: int

    @property
    def end(self) -> int:
        return self.start + self.count


class EventsPlaced(Event):
    TOPIC = "feed.events_placed"
    TEXT = "Gave events their positions in the feed"
    after: int  # The last position given before.
    runs: list[Run]

    def apply(self, feed: "Feed") -> None:
        feed.length += sum(run.count for run in self.runs)


class Feed(Aggregate):
    KIND = "feed"

    length: int = 0

    def place(self, runs: list[Run], *, after: int) -> bool:
        """False if the feed has grown since the runs were worked out, because some may then have positions."""
        if after != self.length:
            return False
        self.record(EventsPlaced(after, runs))
        return True
