"""One page of a list. The contracts differ in how they say where it starts."""

from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.fields import Count, Moment, moment_text


class Page(Struct):
    limit: Count | None = None

    def size(self, *, usual: int, most: int) -> int:
        return min(self.limit or usual, most)


class PageByOffset(Page):
    offset: Count = 0


class PageByTime(Page):
    """Rows newest first. To go on, send the last row's time as `before`."""

    limit: int | None = None
    before: Moment | None = None

    def __post_init__(self) -> None:
        if self.limit is not None:
            self.limit = max(1, self.limit)  # The cases contract mends a limit that is out of range.

    @property
    def cursor(self) -> str:
        return moment_text(self.before) if self.before else "9999"


class PageByNumber(Page):
    limit: Annotated[int, Meta(ge=1, le=100)] = 25
    page: Annotated[int, Meta(ge=1)] = 1

    @property
    def offset(self) -> int:
        return min((self.page - 1) * self.limit, 2**53)
