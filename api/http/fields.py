"""Kinds of value that the requests of several areas have."""

import re
from datetime import datetime
from typing import Annotated

from msgspec import Meta, Struct

from attestary.domain.errors import Malformed
from attestary.domain.times import time_text

Count = Annotated[int, Meta(ge=0, le=2**53)]
Id = Annotated[str, Meta(min_length=1, max_length=200)]

Index = Annotated[int, Meta(ge=-1, le=2**53)]
Moment = Annotated[datetime, Meta(tz=True)]


class AsOf(Struct, rename="camel"):
    as_of: Moment | None = None

    @property
    def time(self) -> str | None:
        return moment_text(self.as_of) if self.as_of else None


def number_in(text: str, what: str) -> int:
    """An integer id in a path."""
    if not re.fullmatch("[0-9]{1,18}", text):
        raise Malformed("invalid_id", f"The id of a {what} is a whole number.")
    return int(text)


def moment_text(moment: datetime) -> str:
    try:
        return time_text(moment)
    except OverflowError:
        raise Malformed("invalid_time", "The time lies outside the years 1 to 9999.") from None
