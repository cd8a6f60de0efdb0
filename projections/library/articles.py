from collections.abc import Collection, Iterator, Sequence
from typing import Literal

from msgspec import Struct, structs

from attestary.domain.errors import Gone, NotFound
from attestary.domain.library.article import (
    Article,
    ArticleAdded,
    ArticleEvent,
    ArticleMerged,
    ArticleRemoved,
    ArticleRestored,
    ArticleRetracted,
    ArticleRevised,
    ArticlesCompared,
    ArticleSeparated,
    FullTextSet,
    RetractionEvent,
)
from attestary.domain.library.record import FullText, Record
from attestary.domain.linking.resolution.doi import normal_doi
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader, Rows, read_model

PAGE = 1000

Status = Literal["published", "retracted", "merged", "removed"]


class ArticleRow(Struct, frozen=True, omit_defaults=True):
    id: str
    slug: str
    number: int  # Its place in the order of arrival.
    added: str
    record: Record
    doi: str
    pmid: str
    status: Status
    file_hash: str
    touched: int  # The place of its last event, if that may have left the search index behind. Else 0.
    is_retracted: bool = False
    is_removed: bool = False
    merged_into: str = ""
    distinct_from: tuple[str, ...] = ()
    full_text: FullText | None = None


@read_model(ArticleRow, ("status", "number"), ("doi",), ("pmid",), ("file_hash",), ("touched",))
def articles(rows: Rows[ArticleRow], event: ArticleEvent) -> None:
    header = event.header
    if isinstance(event, ArticleAdded):
        row = ArticleRow(
            id=event.id,
            slug=event.slug,
            number=header.index,
            added=header.time[:10],
            record=event.record,
            doi="",
            pmid="",
            status="published",
            file_hash="",
            touched=0,
        )
    else:
        before = rows.get()
        assert before
        row = structs.replace(before, **_changes(before, event))
    # The command line's import, which may add millions, indexes each in the change that adds it.
    is_indexed_later = header.actor != "system" or not isinstance(event, ArticleAdded)
    rows.put(
        structs.replace(
            row,
            doi=row.record.doi,
            pmid=row.record.pmid,
            status=_status(row),
            file_hash=row.full_text.sha256 if row.full_text else "",
            touched=header.index + 1 if is_indexed_later else 0,
        )
    )


def _changes(row: ArticleRow, event: ArticleEvent) -> dict[str, object]:
    match event:
        case ArticleRevised():
            return {"record": event.record}
        case RetractionEvent():
            return {"is_retracted": isinstance(event, ArticleRetracted)}
        case ArticleRemoved() | ArticleRestored():
            return {"is_removed": isinstance(event, ArticleRemoved)}
        case ArticleMerged():
            return {"merged_into": event.into}
        case ArticleSeparated():
            return {"merged_into": ""}
        case ArticlesCompared():
            others = {*row.distinct_from, event.other} - (set() if event.are_distinct else {event.other})
            return {"distinct_from": tuple(sorted(others))}
        case FullTextSet():
            return {"full_text": event.full_text}
    raise AssertionError(event)


def _status(row: ArticleRow) -> Status:
    if row.merged_into:
        return "merged"
    return "removed" if row.is_removed else "retracted" if row.is_retracted else "published"


def article_stream(article_id: str) -> str:
    return Article.stream(SYSTEM_TRAIL, article_id)


def article_row(reader: Reader, article_id: str) -> ArticleRow:
    """Of one that is known to be there."""
    row = reader.get(articles, article_stream(article_id))
    assert row
    return row


def articles_by_id(reader: Reader, ids: Collection[str]) -> dict[str, ArticleRow]:
    return {row.id: row for row in reader.find(articles, {"stream IN": [*map(article_stream, ids)]})}


def surviving(reader: Reader, row: ArticleRow | None) -> ArticleRow | None:
    """The id of a merged article leads to the one that absorbed it."""
    while row and row.merged_into:
        row = reader.get(articles, article_stream(row.merged_into))
    return row


def article_named(reader: Reader, name: str, *, removed_too: bool = False) -> ArticleRow:
    """By its id, slug, DOI or PMID. Of several that share a DOI, the first that is published."""
    if doi := normal_doi(name):
        found = reader.find(articles, {"doi": doi})
    elif name.isdigit():
        found = reader.find(articles, {"pmid": name})
    else:  # A slug ends in the id.
        found = reader.find(articles, {"stream": article_stream("-".join(name.split("-")[-2:]))})
    rows = [row for one in found if (row := surviving(reader, one)) and (removed_too or not row.is_removed)]
    if not rows:
        raise NotFound("article_not_found", "The library has no such article.")
    return min(rows, key=lambda row: (row.status != "published", row.number))


def published_article(reader: Reader, name: str) -> ArticleRow:
    if (row := article_named(reader, name)).status != "published":
        raise Gone("article_retracted", "This article was retracted.")
    return row


def published_count(reader: Reader) -> int:
    return reader.count(articles, {"status": "published"})


def published_page(reader: Reader, before: int | None, limit: int, offset: int = 0) -> list[ArticleRow]:
    """Newest first."""
    older = {} if before is None else {"number <": before}
    return reader.find(articles, {"status": "published", **older}, "number DESC", limit, offset)


def all_published(reader: Reader) -> Iterator[list[ArticleRow]]:
    """In the order of arrival, a page at a time."""
    after = -1
    while page := reader.find(articles, {"status": "published", "number >": after}, "number", PAGE):
        yield page
        after = page[-1].number


def articles_in(reader: Reader, streams: Collection[str]) -> list[ArticleRow]:
    """In the order of arrival."""
    return reader.find(articles, {"stream IN": streams}, "number")


def articles_with(reader: Reader, *, dois: Collection[str], pmids: Collection[str] = ()) -> list[ArticleRow]:
    """In the order of arrival, and whatever their status."""
    rows = reader.find(articles, {"doi IN": dois}) + reader.find(articles, {"pmid IN": pmids})
    return sorted({row.id: row for row in rows}.values(), key=lambda row: row.number)


def published_with(reader: Reader, *, dois: Collection[str], pmids: Collection[str] = ()) -> list[ArticleRow]:
    rows = (surviving(reader, row) for row in articles_with(reader, dois=dois, pmids=pmids))
    return list({row.id: row for row in rows if row and row.status == "published"}.values())


def articles_with_file(reader: Reader, sha256: str) -> list[ArticleRow]:
    return [row for row in reader.find(articles, {"file_hash": sha256}) if not (row.merged_into or row.is_removed)]


def touched_since(reader: Reader, place: int, limit: int) -> list[ArticleRow]:
    return reader.find(articles, {"touched >": place}, "touched", limit)


def published_by_id(reader: Reader, ids: Sequence[str]) -> dict[str, ArticleRow]:
    """In the order asked for. The id of a merged article gives the one that absorbed it."""
    rows = {one: surviving(reader, row) for one, row in articles_by_id(reader, ids).items()}
    return {one: row for one in ids if (row := rows.get(one)) and row.status == "published"}
