from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone, visitor
from attestary.api.library.articles import MOST_AT_ONCE, READING, ArticleName
from attestary.api.library.wire import ArticleSummary, article_fields
from attestary.commands.library import search
from attestary.commands.ports.library_index import ArticleFilter
from attestary.domain.library.syntax import years_in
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
    syntax: Annotated[search.Syntax, Meta(description="With `auto`, a question is read as plain words")] = "auto"


class FoundArticle(ArticleSummary, kw_only=True):
    score: float
    passage: str
    page: int | UnsetType = UNSET  # Of the full text, if the passage is from there.


class FoundArticles(Struct):
    results: list[FoundArticle]
    has_more: bool
    read_as: search.ReadAs
    suggestion: str | UnsetType = UNSET  # The query, spelt as the library spells it.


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
    """Finds articles by plain words, a DOI, or phrases, AND, OR, NOT, fields and prefixes, best first."""
    if not call.caller.id:
        visitor(call, reader)  # The rate limit goes by address, and a credential only opens more full texts.
    end, years = query.offset + query.limit, years_in(str(query.year)) if query.year else None
    found = search.search_articles(
        reader,
        call.services.library_index,
        query.query,
        caller=call.caller,
        limit=end + 1,
        filters=ArticleFilter(years, query.type, query.topic),
        syntax=query.syntax,
    )
    results = [
        FoundArticle(
            **article_fields(call, match.article),
            score=round(match.score, 3),
            passage=match.quotation(found.weights),
            page=match.page or UNSET,
        )
        for match in found.best[query.offset : end]
    ]
    return FoundArticles(
        results=results, has_more=len(found.best) > end, read_as=found.read_as, suggestion=found.suggestion or UNSET
    )


@route("GET /api/articles/related", allow=anyone, limit=READING)
def find_related_articles(call: Call, reader: Reader, query: RelatedQuery) -> RelatedArticles:
    """Articles on the same subject. Each further `depth` adds those near the nearest ones, within the same `limit`."""
    found = search.find_related(
        reader, call.services.library_index, query.name, depth=query.depth, limit=query.limit, kind=query.filter_type
    )
    return RelatedArticles(
        [RelatedArticle(**article_fields(call, row), depth=depth, shared_topics=shared) for row, depth, shared in found]
    )
