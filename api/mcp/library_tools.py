"""The tools that /mcp/library offers to anyone."""

from msgspec import Struct

from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.api.library import articles, search
from attestary.api.mcp.tool import tool
from attestary.api.services import VERSION
from attestary.domain.log.read_model import Reader
from attestary.projections.library.articles import published_count

_unmounted = Routes(LIBRARY, "MCP")


class LibraryStatus(Struct):
    articles: int
    version: str = VERSION
    ok: bool = True


@_unmounted("GET /status", allow=anyone)
def status(reader: Reader) -> LibraryStatus:
    return LibraryStatus(articles=published_count(reader))


GET_ARTICLE = tool(articles.route, articles.get_article, "Get one article by its slug, id, DOI or PMID.")
_ALL = [
    tool(_unmounted, status, "See that the library is up, and how many articles it has."),
    GET_ARTICLE,
    tool(
        search.route,
        search.search_articles,
        "Search the articles, also by type, topic and year.",
        name="search_metadata",
    ),
]
PUBLIC_TOOLS = {one.name: one for one in _ALL}
