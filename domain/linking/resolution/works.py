"""A published work, as a catalog describes it."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

NoticeKind = Literal["retraction", "partial_retraction", "expression_of_concern", "correction", "reinstatement"]


class Notice(Struct, frozen=True, omit_defaults=True):
    """An editorial update to a work. It has no DOI when the publisher only marked the work's title."""

    kind: NoticeKind
    doi: str | None = None
    date: Annotated[str, Meta(pattern=r"^[0-9-]{4,10}$")] | None = None


class Name(Struct, frozen=True):
    family: str
    given: str = ""
    suffix: str = ""
    is_organisation: bool = False


class Work(Struct, frozen=True, kw_only=True):
    doi: str
    kind: str = "document"  # A CSL item type.
    title: str = ""  # Plain text with the subtitle, and without a mark such as "RETRACTED:".
    rich_title: str = ""  # As registered, in CSL's inline markup.
    original_title: str = ""  # In the work's own language, when `title` is a translation.
    authors: tuple[Name, ...] = ()
    editors: tuple[Name, ...] = ()
    years: tuple[int, ...] = ()  # Print and online years can differ. The one to cite comes first.
    container: str = ""
    short_container: str = ""
    publisher: str = ""
    place: str = ""
    volume: str = ""
    issue: str = ""
    pages: str = ""  # Or the article number.
    citation_count: int | None = None
    notices: tuple[Notice, ...] = ()
    is_notice: bool = False  # This work corrects or retracts another, whose title it often repeats.

    @property
    def creators(self) -> tuple[Name, ...]:
        return self.authors or self.editors

    @property
    def year(self) -> int | None:
        return self.years[0] if self.years else None

    @property
    def is_retracted(self) -> bool:
        return any(notice.kind == "retraction" for notice in self.notices)
