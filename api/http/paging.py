from datetime import datetime
from typing import Annotated

from msgspec import Meta, Struct

from attestary.domain.errors import Malformed
from attestary.domain.times import time_text

Index = Annotated[int, Meta(ge=-1, le=2**53)]
Moment = Annotated[datetime, Meta(tz=True)]


def moment_text(moment: datetime) -> str:
    try:
        return time_text(moment)
    except OverflowError:
        raise Malformed("invalid_time", "The time lies outside the years 1 to 9999.") from None


class AsOf(Struct, rename="camel"):
    as_of: Moment | None = None

    @property
    def time(self) -> str | None:
        return moment_text(self.as_of) if self.as_of else None


class OlderPage(Struct):
    """Rows newest first. To go on, send the last row's time as `before`."""

    before: Moment | None = None
    limit: int | None = None

    @property
    def cursor(self) -> str:
        return moment_text(self.before) if self.before else "9999"

    def size(self, usual: int, most: int) -> int:
        return usual if self.limit is None else max(1, min(self.limit, most))
