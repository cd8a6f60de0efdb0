"""Searches the articles, with the embedding model if the operator has installed one."""

import logging
import threading
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from attestary.api.services import Services
from attestary.domain.errors import Unavailable
from attestary.domain.library.ranking import Fit
from attestary.domain.library.terms import terms_of
from attestary.infra.library.model_files import model_folder
from attestary.infra.library.searching import Only, search
from attestary.infra.store.reader import StoreReader
from attestary.projections.library.articles import ArticleRow, article_stream, articles

if TYPE_CHECKING:
    from attestary.infra.library.embedder import Embedder
    from attestary.infra.library.vectors import Meaning, Signs

EVERYTHING = Only()

log = logging.getLogger(__name__)


class Match(NamedTuple):
    article: ArticleRow
    fit: Fit


class Matches(NamedTuple):
    best: list[Match]
    weights: Mapping[str, float]  # Of the query's terms.


class Finder:
    def __init__(self, services: Services) -> None:
        self._database = services.store.database
        self._folder = model_folder(services.settings)
        self._loading = threading.Lock()
        self._seen: int | None = None
        self._model: tuple[Embedder, Signs] | None = None

    def find(self, text: str, limit: int, only: Only = EVERYTHING, terms: Sequence[str] | None = None) -> Matches:
        meaning = self._meaning(text)
        with self._database.connect() as sql:
            hits, weights = search(sql, terms_of(text) if terms is None else terms, only, limit, meaning)
            rows = StoreReader(sql).find(articles, {"stream IN": [hit.stream for hit in hits]})
        published = {article_stream(row.id): row for row in rows if row.status == "published"}
        return Matches([Match(published[hit.stream], hit.fit) for hit in hits if hit.stream in published], weights)

    def _meaning(self, text: str) -> "Meaning | None":
        """A model that is installed while the server runs is picked up."""
        with self._loading:
            if (seen := self._folder.stat().st_mtime_ns if self._folder.exists() else None) != self._seen:
                self._seen, self._model = seen, None if seen is None else self._load()
            model = self._model
        if model is None:
            return None
        from attestary.infra.library.vectors import Meaning

        return Meaning(model[0].embed(text), model[1])

    def _load(self) -> "tuple[Embedder, Signs] | None":
        from attestary.infra.library.embedder import Embedder
        from attestary.infra.library.vectors import Signs

        try:
            embedder = Embedder(self._folder)
        except Unavailable as refusal:
            log.error("%s Searching by words alone.", refusal)
            return None
        return embedder, Signs(embedder.name)
