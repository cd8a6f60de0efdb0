"""Keeps the search index in step with the articles and with what has been read of their full texts."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial

from attestary.commands.files.page_reading import ReadingPorts
from attestary.commands.ports.library_index import Indexed, LibraryIndex
from attestary.commands.ports.page_texts import PageTexts
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.files.page_text import Reading
from attestary.domain.library.passages import passages_of
from attestary.domain.library.record import Record
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.projections.library.articles import (
    ArticleRow,
    all_published,
    article_stream,
    articles_by_id,
    articles_in,
    touched_since,
)

INDEXED_AT_ONCE = 250
EMBEDDED_AT_ONCE = 100


@dataclass(frozen=True)
class LibraryPorts:
    reading: ReadingPorts
    index: LibraryIndex


def reindex(work: Work, index: LibraryIndex, article_ids: Collection[str]) -> None:
    """The records, in the change that alters them. Their full texts are left to `catch_up`."""
    if article_ids:
        index.replace(work, [*map(_record_of, articles_by_id(work, article_ids).values())])


def catch_up(ports: LibraryPorts, rows: Sequence[ArticleRow]) -> None:
    """Indexes those of the articles that have changed since, or of whose full text more has been read."""
    texts, stamps = ports.reading.texts, ports.index.stamps([article_stream(row.id) for row in rows])
    readings = readings_of(texts, rows)
    stale = [
        row
        for row in rows
        if stamps.get(article_stream(row.id), "") != _stamp(row, readings.get(row.id, Reading()).pages_read)
    ]
    records = [row for row in stale if not row.full_text]
    batches = [records[at : at + INDEXED_AT_ONCE] for at in range(0, len(records), INDEXED_AT_ONCE)]
    for batch in batches + [[row] for row in stale if row.full_text]:
        indexed = [(row, _with_passages(texts, row)) for row in batch]
        ports.reading.store.change(SYSTEM, partial(_replace, index=ports.index, indexed=indexed))


def catch_up_since(ports: LibraryPorts, place: int, also: Callable[[list[ArticleRow]], object] = len) -> int:
    """Gives the place in the system trail that it has reached. `also` is shown each article that it looks at."""
    while rows := touched_since(ports.reading.store.reader, place, INDEXED_AT_ONCE):
        catch_up(ports, rows)
        also(rows)
        place = rows[-1].touched
    return place


def readings_of(texts: PageTexts, rows: Sequence[ArticleRow]) -> dict[str, Reading]:
    """By the id of each published article that has a full text."""
    files = {row.id: row.full_text.file_id for row in rows if row.full_text and row.status == "published"}
    readings = texts.readings(SYSTEM_TRAIL, files.values()) if files else {}
    return {article_id: readings[file_id] for article_id, file_id in files.items()}


def refill_index(ports: LibraryPorts) -> None:
    """The records in one transaction, so that a running server never searches half of them."""

    def refill(work: Work) -> None:
        work.lock(SYSTEM_TRAIL)
        ports.index.refill(work, ([*map(_record_of, page)] for page in all_published(work)))

    ports.reading.store.change(SYSTEM, refill)
    catch_up_since(ports, 0)
    embed_missing(ports.reading.store.reader, ports.index)


def embed_missing(reader: Reader, index: LibraryIndex, progress: Callable[[int], object] = lambda _: None) -> int:
    """Gives the number of records and passages embedded. It can be stopped and run again."""
    embeddings, after, count = index.embeddings(), None, 0
    while embeddings and (page := embeddings.missing(after=after, limit=EMBEDDED_AT_ONCE)):
        rows = articles_in(reader, [one.stream for one in page if one.passage is None])
        passages = {one.number: one.passage for one in page if one.passage is not None}
        embeddings.save(passages | {row.number: gist(row.record) for row in rows})
        after, count = page[-1].number, count + len(page)
        progress(len(page))
    return count


def gist(record: Record) -> str:
    return f"{record.title}\n{record.abstract}".strip()


def _replace(work: Work, index: LibraryIndex, indexed: list[tuple[ArticleRow, Indexed]]) -> None:
    """An article that changed meanwhile is left to whoever follows that change."""
    work.lock(SYSTEM_TRAIL)
    current = articles_by_id(work, [row.id for row, _ in indexed])
    if still_so := [article for row, article in indexed if current[row.id] == row]:
        index.replace(work, still_so)


def _stamp(row: ArticleRow, pages_read: int) -> str:
    return f"{row.touched}:{pages_read}" if row.touched else ""


def _record_of(row: ArticleRow) -> Indexed:
    record = row.record if row.status == "published" else None
    return Indexed(row.number, article_stream(row.id), record, _stamp(row, 0))


def _with_passages(texts: PageTexts, row: ArticleRow) -> Indexed:
    if not (row.full_text and row.status == "published"):
        return _record_of(row)
    pages = [page.text for page in texts.pages(SYSTEM_TRAIL, row.full_text.file_id)]
    return _record_of(row)._replace(
        stamp=_stamp(row, len(pages)), passages=passages_of(pages), audience=row.full_text.audience
    )
