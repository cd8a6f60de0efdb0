"""Keeps the search index in step with the articles."""

import os
from collections.abc import Callable, Collection, Iterable
from functools import partial

from attestary.api.services import Services
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.library.article import Record
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.infra.library.index import INDEX, Indexed
from attestary.infra.library.model_files import model_folder
from attestary.infra.store.work import StoreWork
from attestary.projections.library.articles import ArticleRow, article_stream, articles, articles_by_id, published_page

PAGE = 1000
EMBEDDED_AT_ONCE = 200


def reindex(work: StoreWork, article_ids: Collection[str]) -> None:
    if article_ids:
        INDEX.forget(work.connection, [*map(article_stream, article_ids)])
        INDEX.add(work.connection, _indexed(articles_by_id(work, article_ids).values()))


def refill_index(services: Services) -> None:
    """In one transaction, so that a running server never searches half an index."""

    def refill(work: StoreWork) -> None:
        work.lock(SYSTEM_TRAIL)
        INDEX.clear(work.connection)
        before = None
        while page := published_page(work, before, PAGE):
            INDEX.add(work.connection, _indexed(page))
            before = page[-1].number
        INDEX.settle(work.connection)

    services.store.change(SYSTEM, refill)
    embed_missing(services)


def embed_missing(services: Services, progress: Callable[[int], object] = int) -> int:
    """Gives the number of articles embedded. It can be stopped and run again."""
    folder, database = model_folder(services.settings), services.store.database
    if not (services.settings.embedding_model or folder.exists()):
        return 0
    from attestary.infra.library.embedder import Embedder
    from attestary.infra.library.vectors import save_vectors, unembedded

    embedder, after, count = Embedder(folder, min(os.cpu_count() or 1, 4)), -1, 0

    def next_page() -> list[ArticleRow]:
        with database.connect() as sql:
            streams = unembedded(sql, embedder.name, after, EMBEDDED_AT_ONCE)
        return services.store.read(lambda reader: reader.find(articles, {"stream IN": streams}, "number"))

    while page := next_page():
        vectors = {row.number: embedder.embed(gist(row.record)) for row in page}
        database.submit(partial(save_vectors, model=embedder.name, vectors=vectors)).result()
        after, count = page[-1].number, count + len(page)
        progress(len(page))
    return count


def gist(record: Record) -> str:
    return f"{record.title}\n{record.abstract}".strip()


def _indexed(rows: Iterable[ArticleRow]) -> list[Indexed]:
    return [Indexed(row.number, article_stream(row.id), row.record) for row in rows if row.status == "published"]
