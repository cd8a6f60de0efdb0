from datetime import UTC, date, datetime, time

from msgspec import Struct

from attestary.api.http.fields import moment_text
from attestary.domain.errors import Malformed
from attestary.domain.times import unix_microseconds
from attestary.projections.history.changes import Span
from attestary.projections.history.filters import Filter


class DateRange(Struct, rename="camel"):
    """Each end is an RFC 3339 time or a whole day in UTC, and lies within the range."""

    since: str = ""
    until: str = ""

    def span(self, before: int = Span().end) -> Span:
        start = microseconds_of(self.since, "since") if self.since else 0
        end = microseconds_of(self.until, "until", day_ends=True) + 1 if self.until else before
        return Span(max(0, start), max(0, min(end, before)))


class ChangeFilter(DateRange):
    actor: str = ""
    type: str = ""
    thing: str = ""
    q: str = ""

    def wanted(self, before: int = Span().end) -> Filter:
        return Filter(span=self.span(before), actor=self.actor, type=self.type, thing=self.thing, words=self.q)


def microseconds_of(text: str, name: str, *, day_ends: bool = False) -> int:
    try:
        if len(text) == len("2027-01-31"):
            moment = datetime.combine(date.fromisoformat(text), time.max if day_ends else time.min, UTC)
        else:
            moment = datetime.fromisoformat(text.upper())
    except ValueError:
        moment = None
    if moment is None or moment.tzinfo is None:
        message = f"`{name}` must be a day, as 2027-01-31, or a time with its zone, as 2027-01-31T09:30:00Z."
        raise Malformed("invalid_time", message)
    return unix_microseconds(moment_text(moment))
