from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from attestary.commands.ports.work import Work
from attestary.domain.library.ranking import Fit
from attestary.domain.library.record import Record


class Indexed(NamedTuple):
    number: int
    stream: str
    record: Record


class ArticleFilter(NamedTuple):
    years: range | None = None
    type: str | None = None
    topic: str | None = None


class Hit(NamedTuple):
    stream: str
    fit: Fit


class Found(NamedTuple):
    hits: list[Hit]  # Best first.
    weights: Mapping[str, float]  # Of the query's terms.


class Embeddings(Protocol):
    """The articles' vectors under the installed model."""

    def missing(self, *, after: int, limit: int) -> list[str]:
        """The streams of the articles that have none, in the order of their numbers."""

    def save(self, texts: Mapping[int, str]) -> None:
        """Embeds each article's text, by its number. It is slow."""


class LibraryIndex(Protocol):
    """The search index of the published articles. It is a cache, written in the change that alters them."""

    def search(self, text: str, terms: Sequence[str], *, filters: ArticleFilter, limit: int) -> Found:
        """By the terms, and by the text's meaning if the operator has installed a model."""

    def replace(self, work: Work, streams: Collection[str], articles: Iterable[Indexed]) -> None: ...

    def refill(self, work: Work, pages: Iterable[list[Indexed]]) -> None: ...

    def settle(self) -> None:
        """Makes searches quick again after many changes."""

    def embeddings(self) -> Embeddings | None:
        """None on a server with no model."""
