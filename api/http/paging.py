from datetime import datetime
from typing import Annotated

from msgspec import Meta, Struct

from attestary.domain.errors import Malformed
from attestary.domain.times import time_text

Index = Annotated[int, Meta(ge=-1, le=2**53)]


class OlderPage(Struct):
    """Rows newest first. To go on, send the last row's time as `before`."""

    before: Annotated[datetime, Meta(tz=True)] | None = None
    limit: int | None = None

    @property
    def cursor(self) -> str:
        try:
            return time_text(self.before) if self.before else "9999"
        except OverflowError:
            raise Malformed("invalid_query", "`before` lies outside the years 1 to 9999.") from None

    def size(self, usual: int, most: int) -> int:
        return usual if self.limit is None else max(1, min(self.limit, most))
