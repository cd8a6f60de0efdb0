from collections import Counter
from collections.abc import Mapping, Sequence
from math import ceil
from typing import NamedTuple

from attestary.commands.library.indexing import gist
from attestary.commands.ports.library_index import ArticleFilter, LibraryIndex
from attestary.domain.library.ranking import Fit, terms_in
from attestary.domain.library.terms import terms_of
from attestary.domain.log.read_model import Reader
from attestary.projections.library.articles import ArticleRow, article_stream, articles_in, published_article

KEY_TERMS = 24
BRANCHES = 3
EVERYTHING = ArticleFilter()


class Match(NamedTuple):
    article: ArticleRow
    fit: Fit


class Matches(NamedTuple):
    best: list[Match]
    weights: Mapping[str, float]  # Of the query's terms.


class Relative(NamedTuple):
    article: ArticleRow
    depth: int
    shared_topics: list[str]


def search_articles(
    reader: Reader,
    index: LibraryIndex,
    text: str,
    *,
    limit: int,
    filters: ArticleFilter = EVERYTHING,
    terms: Sequence[str] | None = None,
) -> Matches:
    hits, weights = index.search(text, terms_of(text) if terms is None else terms, filters=filters, limit=limit)
    rows = articles_in(reader, [hit.stream for hit in hits])
    published = {article_stream(row.id): row for row in rows if row.status == "published"}
    return Matches([Match(published[hit.stream], hit.fit) for hit in hits if hit.stream in published], weights)


def find_related(
    reader: Reader, index: LibraryIndex, name: str, *, depth: int, limit: int, kind: str | None
) -> list[Relative]:
    """Articles on the subject of one. Each further depth adds those near the nearest, within the same limit."""

    def near(row: ArticleRow) -> list[Match]:
        terms = [term for term, _ in Counter(terms_in(row.record)).most_common() if not term.isdigit()][:KEY_TERMS]
        return search_articles(
            reader, index, gist(row.record), limit=limit + 1, filters=ArticleFilter(type=kind), terms=terms
        ).best

    origin = published_article(reader, name)
    found: dict[str, Relative] = {}
    frontier = [origin]
    for level in range(1, depth + 1):
        matches = sorted((match for row in frontier for match in near(row)), key=lambda match: -match.fit.score)
        fresh = {row.id: row for row, _ in matches if row.id != origin.id and row.id not in found}
        frontier = list(fresh.values())[: ceil(limit * level / depth) - len(found)]
        for row in frontier:
            found[row.id] = Relative(
                row, level, [topic for topic in row.record.topics if topic in origin.record.topics]
            )
        frontier = frontier[:BRANCHES]
    return list(found.values())
