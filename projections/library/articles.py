from collections.abc import Collection, Sequence
from typing import Literal

from msgspec import Struct

from attestary.domain.errors import Gone, NotFound
from attestary.domain.library.article import (
    Article,
    ArticleAdded,
    ArticleEvent,
    ArticleMerged,
    ArticleReinstated,
    ArticleRetracted,
    ArticleRevised,
    Record,
)
from attestary.domain.linking.resolution.doi import normal_doi
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader, Rows, read_model


class ArticleRow(Struct, frozen=True):
    id: str
    slug: str
    number: int  # Its place in the order of arrival.
    added: str
    doi: str
    pmid: str
    record: Record
    status: Literal["published", "retracted", "merged"] = "published"
    merged_into: str = ""


@read_model(ArticleRow, ("status", "number"), ("doi",), ("pmid",))
def articles(rows: Rows[ArticleRow], event: ArticleEvent) -> None:
    match event:
        case ArticleAdded(record=record, header=header):
            rows.put(
                ArticleRow(
                    id=event.id,
                    slug=event.slug,
                    number=header.index,
                    added=header.time[:10],
                    doi=record.doi,
                    pmid=record.pmid,
                    record=record,
                )
            )
        case ArticleRevised(record=record):
            rows.update(record=record, doi=record.doi, pmid=record.pmid)
        case ArticleRetracted():
            rows.update(status="retracted")
        case ArticleReinstated():
            rows.update(status="published")
        case ArticleMerged():
            rows.update(status="merged", merged_into=event.into, doi="", pmid="")


def article_stream(article_id: str) -> str:
    return Article.stream(SYSTEM_TRAIL, article_id)


def articles_by_id(reader: Reader, ids: Collection[str]) -> dict[str, ArticleRow]:
    return {row.id: row for row in reader.find(articles, {"stream IN": [*map(article_stream, ids)]})}


def surviving(reader: Reader, row: ArticleRow | None) -> ArticleRow | None:
    """The id of a merged article leads to the one that absorbed it."""
    while row and row.merged_into:
        row = reader.get(articles, article_stream(row.merged_into))
    return row


def article_named(reader: Reader, name: str) -> ArticleRow:
    """By its id, slug, DOI or PMID."""
    if doi := normal_doi(name):
        found = reader.find(articles, {"doi": doi})
    elif name.isdigit():
        found = reader.find(articles, {"pmid": name})
    else:  # A slug ends in the id.
        found = reader.find(articles, {"stream": article_stream("-".join(name.split("-")[-2:]))})
    if row := surviving(reader, next(iter(found), None)):
        return row
    raise NotFound("article_not_found", "The library has no such article.")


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


def articles_in(reader: Reader, streams: Collection[str]) -> list[ArticleRow]:
    """In the order of arrival."""
    return reader.find(articles, {"stream IN": streams}, "number")


def articles_with(reader: Reader, *, dois: Collection[str], pmids: Collection[str]) -> list[ArticleRow]:
    return reader.find(articles, {"doi IN": dois}) + reader.find(articles, {"pmid IN": pmids})


def published_by_id(reader: Reader, ids: Sequence[str]) -> dict[str, ArticleRow]:
    """In the order asked for. The id of a merged article gives the one that absorbed it."""
    rows = {one: surviving(reader, row) for one, row in articles_by_id(reader, ids).items()}
    return {one: row for one in ids if (row := rows.get(one)) and row.status == "published"}
