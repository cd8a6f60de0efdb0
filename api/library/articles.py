import re
from html import escape
from math import ceil

from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.api.http.replies import Content
from attestary.api.library.pages import page
from attestary.api.library.wire import ArticleSummary, article_response
from attestary.commands.ports.limits import Limit
from attestary.domain.errors import Malformed
from attestary.domain.log.read_model import Reader
from attestary.projections.library.articles import (
    published_article,
    published_by_id,
    published_count,
    published_page,
)

LAST_PAGE = 350
MOST_AT_ONCE = 50
LISTING = Limit("articles", 30, 60)
READING = Limit("library", 300, 60)
CACHED = {"cache-control": "public, max-age=3600"}

route = Routes(LIBRARY, "Articles")


class ArticleListQuery(Struct):
    """They are texts so that a bad one gets the contract's own error."""

    page: str = "1"
    limit: str = "25"
    cursor: str | None = None


class ArticleList(Struct):
    page: int
    limit: int
    total: int
    total_pages: int
    results: list[ArticleSummary]
    next_cursor: str | None


class Ids(Struct):
    ids: str = ""

    @property
    def checked(self) -> list[str]:
        ids = list(dict.fromkeys(self.ids.split(",")))
        if len(ids) > MOST_AT_ONCE or not all(re.fullmatch("[A-Za-z0-9-]+", one) for one in ids):
            raise Malformed("invalid_ids", f"`ids` must be 1 to {MOST_AT_ONCE} article ids, with commas between them.")
        return ids


class BulkArticles(Struct):
    results: list[ArticleSummary]
    not_found: list[str]
    requested: int
    returned: int


class ArticleName(Struct):
    """Any one of them."""

    slug: str = ""
    id: str = ""
    doi: str = ""
    pmid: str | int = ""

    @property
    def name(self) -> str:
        if name := self.slug or self.id or self.doi or self.pmid:
            return str(name)
        raise Malformed("invalid_query", "Name the article by its `slug`, `id`, `doi` or `pmid`.")


@route("GET /api/articles", allow=anyone, limit=LISTING)
def list_articles(call: Call, reader: Reader, query: ArticleListQuery) -> ArticleList:
    """Newest first. `page` ends at 350; `next_cursor`, sent back as `cursor`, goes on to the end."""
    limit = _number(query.limit, "limit", MOST_AT_ONCE)
    if query.cursor is None:
        number, before = _number(query.page, "page", LAST_PAGE), None
    elif place := re.fullmatch(r"([1-9][0-9]{0,8})-([0-9]{1,15})", query.cursor):
        number, before = int(place[1]), int(place[2])
    else:
        raise Malformed("invalid_pagination", "`cursor` must be the `next_cursor` of an earlier reply.")
    offset = (number - 1) * limit if before is None else 0
    total, rows = published_count(reader), published_page(reader, before, limit + 1, offset)
    call.headers |= CACHED
    cursor = f"{number + 1}-{rows[limit - 1].number}" if len(rows) > limit else None
    results = [article_response(call, row) for row in rows[:limit]]
    return ArticleList(
        page=number,
        limit=limit,
        total=total,
        total_pages=max(1, ceil(total / limit)),
        results=results,
        next_cursor=cursor,
    )


@route("GET /api/articles/bulk", allow=anyone, limit=LISTING)
def bulk_articles(call: Call, reader: Reader, query: Ids) -> BulkArticles:
    """In the order asked for. A retracted article is among those not found."""
    ids = query.checked
    found = {one: article_response(call, row) for one, row in published_by_id(reader, ids).items()}
    call.headers |= CACHED
    return BulkArticles(
        results=list(found.values()),
        not_found=[one for one in ids if one not in found],
        requested=len(ids),
        returned=len(found),
    )


@route("GET /api/bulk", allow=anyone, limit=LISTING)
def bulk_articles_alias(call: Call, reader: Reader, query: Ids) -> BulkArticles:
    """The same as `GET /api/articles/bulk`."""
    return bulk_articles(call, reader, query)


@route("GET /api/articles/lookup", allow=anyone, limit=READING)
def get_article(call: Call, reader: Reader, query: ArticleName) -> ArticleSummary:
    """A retracted article is 410."""
    return article_response(call, published_article(reader, query.name))


@route("GET /library/{slug}", allow=anyone, limit=READING)
def show_article(call: Call, reader: Reader, slug: str) -> ArticleSummary | Content:
    """Where a citation leads. It is a page if `Accept` names text/html."""
    article = article_response(call, published_article(reader, slug))
    if "text/html" not in call.request.accept:
        return article
    byline = " · ".join(str(part) for part in (article.authors, article.journal, article.year) if part)
    paragraphs = [f"<p>{escape(text)}</p>" for text in (byline, *article.abstract.split("\n")) if text]
    link = escape(article.source_url)
    return page(call, article.title, "".join(paragraphs) + (link and f'<p><a href="{link}">{link}</a></p>'))


def _number(text: str, name: str, most: int) -> int:
    if not (re.fullmatch("[0-9]{1,9}", text) and 1 <= int(text) <= most):
        raise Malformed("invalid_pagination", f"`{name}` must be a whole number from 1 to {most}.")
    return int(text)
