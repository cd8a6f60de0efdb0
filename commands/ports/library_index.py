from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from attestary.commands.ports.work import Work
from attestary.domain.library.evidence import Evidence
from attestary.domain.library.passages import Passage
from attestary.domain.library.record import Audience, Record
from attestary.domain.library.syntax import Condition


class Indexed(NamedTuple):
    number: int
    stream: str
    record: Record | None  # None for an article that is not published.
    stamp: str = ""  # It tells later whether this is still how the article stands.
    passages: Sequence[Passage] = ()  # Of its full text.
    audience: Audience = "operators"  # Of those.


class ArticleFilter(NamedTuple):
    years: range | None = None
    type: str | None = None
    topic: str | None = None


class Search(NamedTuple):
    text: str  # Its meaning counts, if the operator has installed a model.
    terms: Sequence[str]
    limit: int  # Of articles.
    filters: ArticleFilter = ArticleFilter()
    condition: Condition | None = None  # What each hit must meet. Its phrases take the place of `terms`.
    audiences: Collection[Audience] = ()  # Those of the full texts that may be searched.
    is_rough: bool = False  # Only words count, and the hits do not vouch for each other.


class Hit(NamedTuple):
    stream: str
    score: float
    passage: Passage | None  # None for the record itself.


class Found(NamedTuple):
    hits: list[Hit]  # Best first. An article may have several.
    weights: Mapping[str, float]  # Of the query's terms that the library has.
    evidence: Evidence


class Unembedded(NamedTuple):
    number: int
    stream: str
    passage: str | None


class Embeddings(Protocol):
    """The vectors of records and passages under the installed model."""

    def missing(self, *, after: int | None, limit: int) -> list[Unembedded]:
        """In the order of their numbers."""

    def save(self, texts: Mapping[int, str]) -> None:
        """Embeds each text, by its number. It is slow."""


class LibraryIndex(Protocol):
    """The search index of the published articles. It is a cache."""

    def search(self, search: Search) -> Found: ...

    def holders(self, terms: Collection[str]) -> dict[str, int]:
        """How many texts have each term, for those that any has."""

    def everyday_shares(self) -> Mapping[str, float]:
        """How common each term is in English at large."""

    def replace(self, work: Work, articles: Sequence[Indexed]) -> None: ...

    def refill(self, work: Work, pages: Iterable[list[Indexed]]) -> None: ...

    def stamps(self, streams: Collection[str]) -> dict[str, str]: ...

    def settle(self) -> None:
        """Makes searches quick again after many changes."""

    def embeddings(self) -> Embeddings | None:
        """None on a server with no model."""
