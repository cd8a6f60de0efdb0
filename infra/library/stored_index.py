"""The library's index in the store's database. The embedding model is imported only where one is installed."""

import logging
import os
import threading
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from attestary.commands.ports.library_index import Embeddings, Found, Indexed, Search
from attestary.commands.ports.work import Work
from attestary.domain.errors import Unavailable
from attestary.infra.library import searching
from attestary.infra.library.english import everyday_shares
from attestary.infra.library.index import INDEX, holders_of
from attestary.infra.library.model_files import model_folder
from attestary.infra.settings import Settings
from attestary.infra.store.database import Database
from attestary.infra.store.work import connection_of

if TYPE_CHECKING:
    from attestary.infra.library.embedder import Embedder
    from attestary.infra.library.vectors import Meaning, Signs

log = logging.getLogger(__name__)


class StoredLibraryIndex:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database = database
        self._settings = settings
        self._loading = threading.Lock()
        self._seen: int | None = None
        self._model: tuple[Embedder, Signs] | None = None

    def search(self, search: Search) -> Found:
        meaning = None if search.is_rough else self._meaning(search.text)
        with self._database.connect() as sql:
            return searching.search(sql, search, meaning)

    def holders(self, terms: Collection[str]) -> dict[str, int]:
        with self._database.connect() as sql:
            return holders_of(sql, terms)

    def everyday_shares(self) -> Mapping[str, float]:
        return everyday_shares()

    def stamps(self, streams: Collection[str]) -> dict[str, str]:
        with self._database.connect() as sql:
            test, bound = sql.one_of("stream", streams)
            return dict(sql.rows(f"SELECT stream, stamp FROM library_stamps WHERE {test}", [bound]))

    def replace(self, work: Work, articles: Sequence[Indexed]) -> None:
        INDEX.forget(connection_of(work), [article.stream for article in articles])
        INDEX.add(connection_of(work), articles)

    def refill(self, work: Work, pages: Iterable[list[Indexed]]) -> None:
        sql = connection_of(work)
        INDEX.clear(sql)
        for page in pages:
            INDEX.add(sql, page)
        INDEX.settle(sql)

    def settle(self) -> None:
        self._database.maintain(INDEX.settle)

    def embeddings(self) -> Embeddings | None:
        if not (self._settings.embedding_model or self._folder.exists()):
            return None
        from attestary.infra.library.embedder import Embedder
        from attestary.infra.library.vectors import StoredEmbeddings

        return StoredEmbeddings(self._database, Embedder(self._folder, min(os.cpu_count() or 1, 4)))

    @cached_property
    def _folder(self) -> Path:
        return model_folder(self._settings)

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
