"""Keeps the search index in step with the articles."""

from collections.abc import Callable, Collection, Iterable, Iterator

from attestary.commands.ports.library_index import Indexed, LibraryIndex
from attestary.commands.ports.store import Store
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.library.record import Record
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.projections.library.articles import (
    ArticleRow,
    article_stream,
    articles_by_id,
    articles_in,
    published_page,
)

PAGE = 1000
EMBEDDED_AT_ONCE = 200


def reindex(work: Work, index: LibraryIndex, article_ids: Collection[str]) -> None:
    if article_ids:
        index.replace(work, [*map(article_stream, article_ids)], _indexed(articles_by_id(work, article_ids).values()))


def refill_index(store: Store, index: LibraryIndex) -> None:
    """In one transaction, so that a running server never searches half an index."""

    def refill(work: Work) -> None:
        work.lock(SYSTEM_TRAIL)
        index.refill(work, _pages(work))

    store.change(SYSTEM, refill)
    embed_missing(store.reader, index)


def embed_missing(reader: Reader, index: LibraryIndex, progress: Callable[[int], object] = lambda _: None) -> int:
    """Gives the number of articles embedded. It can be stopped and run again."""
    embeddings, after, count = index.embeddings(), -1, 0
    while embeddings and (page := articles_in(reader, embeddings.missing(after=after, limit=EMBEDDED_AT_ONCE))):
        embeddings.save({row.number: gist(row.record) for row in page})
        after, count = page[-1].number, count + len(page)
        progress(len(page))
    return count


def gist(record: Record) -> str:
    return f"{record.title}\n{record.abstract}".strip()


def _pages(reader: Reader) -> Iterator[list[Indexed]]:
    before = None
    while page := published_page(reader, before, PAGE):
        yield _indexed(page)
        before = page[-1].number


def _indexed(rows: Iterable[ArticleRow]) -> list[Indexed]:
    return [Indexed(row.number, article_stream(row.id), row.record) for row in rows if row.status == "published"]
