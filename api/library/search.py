import re
from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.api.library.articles import MOST_AT_ONCE, READING, ArticleName
from attestary.api.library.wire import ArticleSummary, article_fields
from attestary.commands.library import search
from attestary.commands.ports.library_index import ArticleFilter
from attestary.domain.errors import Malformed
from attestary.domain.library.passages import best_passage
from attestary.domain.log.read_model import Reader

Size = Annotated[int, Meta(ge=1, le=MOST_AT_ONCE)]

route = Routes(LIBRARY, "Articles")


class ArticleSearch(Struct):
    query: Annotated[str, Meta(min_length=1, max_length=500)]
    type: str | None = None
    topic: str | None = None
    year: Annotated[str, Meta(description="A year, or a range such as 2018-2023")] | int | None = None
    limit: Size = 10
    offset: Annotated[int, Meta(ge=0, le=1000)] = 0


class FoundArticle(ArticleSummary, kw_only=True):
    score: float
    passage: str


class FoundArticles(Struct):
    results: list[FoundArticle]
    has_more: bool


class RelatedQuery(ArticleName):
    depth: Annotated[int, Meta(ge=1, le=3)] = 1
    limit: Size = 20
    filter_type: str | None = None


class RelatedArticle(ArticleSummary, kw_only=True):
    depth: int
    shared_topics: list[str]


class RelatedArticles(Struct):
    results: list[RelatedArticle]


@route("GET /api/articles/search", allow=anyone, limit=READING)
def search_articles(call: Call, reader: Reader, query: ArticleSearch) -> FoundArticles:
    """Best first. The query is plain words, with no syntax."""
    end, filters = query.offset + query.limit, ArticleFilter(_years(query.year), query.type, query.topic)
    best, weights = search.search_articles(
        reader, call.services.library_index, query.query, limit=end + 1, filters=filters
    )
    results = [
        FoundArticle(
            **article_fields(call, row), score=round(fit.score, 3), passage=best_passage(row.record.abstract, weights)
        )
        for row, fit in best[query.offset : end]
    ]
    return FoundArticles(results=results, has_more=len(best) > end)


@route("GET /api/articles/related", allow=anyone, limit=READING)
def find_related_articles(call: Call, reader: Reader, query: RelatedQuery) -> RelatedArticles:
    """Articles on the same subject. Each further `depth` adds those near the nearest ones, within the same `limit`."""
    found = search.find_related(
        reader, call.services.library_index, query.name, depth=query.depth, limit=query.limit, kind=query.filter_type
    )
    return RelatedArticles(
        [RelatedArticle(**article_fields(call, row), depth=depth, shared_topics=shared) for row, depth, shared in found]
    )


def _years(given: str | int | None) -> range | None:
    if not given:
        return None
    if not (found := re.fullmatch(r"\s*([12][0-9]{3})(?:\s*[-–]\s*([12][0-9]{3}))?\s*", str(given))):
        raise Malformed("invalid_query", "`year` must be a year, or a range such as 2018-2023.")
    first, last = sorted((int(found[1]), int(found[2] or found[1])))
    return range(first, last + 1)
