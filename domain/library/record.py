"""What is known of a work."""

from typing import Any, Literal

from msgspec import Struct, structs

from attestary.domain.hashes import digest

LONGEST_STAND_IN_TITLE = 160

Audience = Literal["operators", "members", "public"]  # Members are all who have an account.


class Record(Struct, frozen=True, omit_defaults=True):
    """What a source says of a work. An empty field is one that it does not know."""

    title: str = ""
    abstract: str = ""
    authors: tuple[str, ...] = ()
    year: int | None = None
    journal: str = ""
    doi: str = ""
    pmid: str = ""
    topics: tuple[str, ...] = ()
    type: str = ""
    link: str = ""
    is_open_access: bool | None = None
    volume: str = ""
    issue: str = ""
    pages: str = ""  # Or the article number.
    is_guessed: bool = False  # Its title was read off a PDF, and gives way to that of any source with its DOI.

    @property
    def heading(self) -> str:
        """The title, or for a work without one the start of its abstract."""
        if self.title:
            return self.title
        start = self.abstract.partition("\n")[0]
        cut = start[:LONGEST_STAND_IN_TITLE]
        return start if cut == start else f"{cut.rpartition(' ')[0] or cut}…"

    @property
    def kind(self) -> str:
        return self.type or "article"

    @property
    def natural_id(self) -> str:
        """The id that it gets if it is new: the same in every store, and at every import."""
        if self.pmid:
            return f"pmid-{self.pmid}"
        if self.doi:
            return f"doi-{_digest(self.doi)}"
        return f"rec-{_digest(f'{self.title or self.abstract}|{self.year}|{self.authors[:1]}'.casefold())}"

    @property
    def spare_id(self) -> str:
        """The id that it gets if another work has its natural one, as a chapter with its book's DOI may."""
        return f"rec-{_digest(repr(sorted(self.known().items())))}"

    def known(self) -> dict[str, Any]:
        fields = structs.asdict(self)
        return {name: value for name, value in fields.items() if value not in ("", (), None) and name != "is_guessed"}

    def overlaid(self, newer: "Record") -> "Record":
        return structs.replace(self, **newer.known(), is_guessed=(newer if newer.title else self).is_guessed)

    def differences(self, other: "Record") -> list[str]:
        return [name for name in self.__struct_fields__ if getattr(self, name) != getattr(other, name)]


class FullText(Struct, frozen=True):
    """An article's PDF."""

    file_id: str
    filename: str
    sha256: str
    page_count: int
    audience: Audience


def _digest(text: str) -> str:
    return digest(text)[:16]
