import re
from collections import Counter
from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.api.library.articles import MOST_AT_ONCE, READING, ArticleName
from attestary.api.library.finder import Finder, Match
from attestary.api.library.indexing import gist
from attestary.api.library.wire import ArticleSummary, article_fields
from attestary.domain.errors import Malformed
from attestary.domain.library.passages import best_passage
from attestary.domain.library.ranking import terms_in
from attestary.infra.library.searching import Only
from attestary.projections.library.articles import ArticleRow, published_article

KEY_TERMS = 24
BRANCHES = 3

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


class Kinship(ArticleName):
    depth: Annotated[int, Meta(ge=1, le=3)] = 1
    limit: Size = 20
    filter_type: str | None = None


class RelatedArticle(ArticleSummary, kw_only=True):
    depth: int
    shared_topics: list[str]


class RelatedArticles(Struct):
    results: list[RelatedArticle]


@route("GET /api/articles/search", allow=anyone, limit=READING)
def search_articles(call: Call, query: ArticleSearch) -> FoundArticles:
    """Best first. The query is plain words, with no syntax."""
    end, only = query.offset + query.limit, Only(_years(query.year), query.type, query.topic)
    best, weights = call.services.part(Finder).find(query.query, end + 1, only)
    results = [
        FoundArticle(
            **article_fields(call, row), score=round(fit.score, 3), passage=best_passage(row.record.abstract, weights)
        )
        for row, fit in best[query.offset : end]
    ]
    return FoundArticles(results, len(best) > end)


@route("GET /api/articles/related", allow=anyone, limit=READING)
def find_related_articles(call: Call, query: Kinship) -> RelatedArticles:
    """Articles on the same subject. Each further `depth` adds those near the nearest ones, within the same `limit`."""
    origin = call.read(lambda reader: published_article(reader, query.name))
    found: dict[str, RelatedArticle] = {}
    frontier = [origin]
    for depth in range(1, query.depth + 1):
        near = [match for row in frontier for match in _near(call, row, query)]
        fresh = {row.id: row for row, _ in sorted(near, key=lambda match: -match.fit.score)}
        room = -(-query.limit * depth // query.depth) - len(found)
        frontier = [row for row in fresh.values() if row.id != origin.id and row.id not in found][:room]
        for row in frontier:
            shared = [topic for topic in row.record.topics if topic in origin.record.topics]
            found[row.id] = RelatedArticle(**article_fields(call, row), depth=depth, shared_topics=shared)
        frontier = frontier[:BRANCHES]
    return RelatedArticles(list(found.values()))


def _near(call: Call, row: ArticleRow, query: Kinship) -> list[Match]:
    terms = [term for term, _ in Counter(terms_in(row.record)).most_common() if not term.isdigit()][:KEY_TERMS]
    return call.services.part(Finder).find(gist(row.record), query.limit + 1, Only(type=query.filter_type), terms).best


def _years(given: str | int | None) -> range | None:
    if not given:
        return None
    if not (found := re.fullmatch(r"\s*([12][0-9]{3})(?:\s*[-–]\s*([12][0-9]{3}))?\s*", str(given))):
        raise Malformed("invalid_query", "`year` must be a year, or a range such as 2018-2023.")
    first, last = sorted((int(found[1]), int(found[2] or found[1])))
    return range(first, last + 1)
