import re
from collections import Counter
from collections.abc import Mapping
from math import ceil
from typing import Literal, NamedTuple

from attestary.commands.library.indexing import gist
from attestary.commands.ports.library_index import ArticleFilter, Found, LibraryIndex, Search
from attestary.domain.accounts.caller import Caller
from attestary.domain.library.passages import Passage, best_passage
from attestary.domain.library.spelling import may_be_mistyped, one_slip_from, spelling_in
from attestary.domain.library.syntax import condition_in, parse
from attestary.domain.library.terms import STOP_WORDS, stem, terms_of
from attestary.domain.library.values import dois_in
from attestary.domain.log.read_model import Reader
from attestary.projections.library.articles import (
    ArticleRow,
    article_stream,
    articles_in,
    published_article,
    published_with,
)
from attestary.projections.library.full_texts import audiences_of

KEY_TERMS = 24
BRANCHES = 3
MOST_CORRECTIONS = 3
NEAR_THE_RECORD = 0.7
EVERYTHING = ArticleFilter()

Syntax = Literal["auto", "on", "off"]
ReadAs = Literal["words", "syntax", "identifier"]

_PMID = re.compile(r"(?i)\bPMID:?\s*(\d{1,12})\b")


class Match(NamedTuple):
    article: ArticleRow
    score: float
    passage: Passage | None = None  # Of its full text.

    @property
    def page(self) -> int | None:
        return self.passage.page if self.passage else None

    def quotation(self, weights: Mapping[str, float]) -> str:
        if self.passage:
            return best_passage(self.passage.text, weights, is_abstract=False)
        return best_passage(self.article.record.abstract, weights)


class Results(NamedTuple):
    best: list[Match]  # One for each article.
    weights: Mapping[str, float]  # Of the query's terms.
    read_as: ReadAs
    suggestion: str | None = None


class Relative(NamedTuple):
    article: ArticleRow
    depth: int
    shared_topics: list[str]


def search_articles(
    reader: Reader,
    index: LibraryIndex,
    text: str,
    *,
    caller: Caller,
    limit: int,
    filters: ArticleFilter = EVERYTHING,
    syntax: Syntax = "auto",
) -> Results:
    if syntax != "on" and (named := _named_in(reader, text)) is not None:
        return Results([Match(row, score=1) for row in named], {}, "identifier")
    condition = parse(text) if syntax == "on" else condition_in(text) if syntax == "auto" else None
    search = Search(text, terms_of(text), limit, filters, condition, audiences_of(reader, caller))
    found = index.search(search)
    best: dict[str, Match] = {}
    for match in matches_of(reader, search, found):
        best.setdefault(match.article.id, match)
    suggestion = _suggestion(reader, index, search, found)
    return Results(list(best.values()), found.weights, "syntax" if condition else "words", suggestion)


def matches_of(reader: Reader, search: Search, found: Found) -> list[Match]:
    """Best first. A record gives its place to a passage of its own that fits nearly as well, since that has a page.

    The index may be a moment behind an undo, so the rows decide what is shown.
    """
    rows = articles_in(reader, {hit.stream for hit in found.hits})
    published = {article_stream(row.id): row for row in rows if row.status == "published"}
    matches = [
        Match(row, hit.score, hit.passage)
        for hit in found.hits
        if (row := published.get(hit.stream))
        and (not hit.passage or (row.full_text and row.full_text.audience in search.audiences))
    ]
    passages = {match.article.id: match for match in reversed(matches) if match.passage}

    def with_page(match: Match) -> Match:
        own = None if match.passage else passages.get(match.article.id)
        return match._replace(passage=own.passage) if own and own.score >= NEAR_THE_RECORD * match.score else match

    return [*map(with_page, matches)]


def find_related(
    reader: Reader, index: LibraryIndex, name: str, *, depth: int, limit: int, kind: str | None
) -> list[Relative]:
    """Articles on the subject of one. Each further depth adds those near the nearest, within the same limit."""

    def near(row: ArticleRow) -> list[Match]:
        counts = Counter(terms_of("\n".join([row.record.title, gist(row.record), *row.record.topics])))
        terms = [term for term, _ in counts.most_common() if not term.isdigit()][:KEY_TERMS]
        search = Search(gist(row.record), terms, limit + 1, ArticleFilter(type=kind))
        return matches_of(reader, search, index.search(search))

    origin = published_article(reader, name)
    found: dict[str, Relative] = {}
    frontier = [origin]
    for level in range(1, depth + 1):
        matches = sorted((match for row in frontier for match in near(row)), key=lambda match: -match.score)
        fresh = {row.id: row for row, *_ in matches if row.id != origin.id and row.id not in found}
        frontier = list(fresh.values())[: ceil(limit * level / depth) - len(found)]
        for row in frontier:
            found[row.id] = Relative(
                row, level, [topic for topic in row.record.topics if topic in origin.record.topics]
            )
        frontier = frontier[:BRANCHES]
    return list(found.values())


def _named_in(reader: Reader, text: str) -> list[ArticleRow] | None:
    """The articles of the DOIs and PMIDs in it. None if it has none, or has words that may find what they do not."""
    dois, pmids = dois_in(text), _PMID.findall(text)
    if not (dois or pmids):
        return None
    return published_with(reader, dois=dois, pmids=pmids) or ([] if len(text.split()) <= 2 else None)


def _suggestion(reader: Reader, index: LibraryIndex, search: Search, found: Found) -> str | None:
    """The query with the library's word for each that is neither the library's nor English."""

    def corrected(typed: str) -> str | None:
        if stem(typed) in index.everyday_shares():
            return None
        holders = index.holders({*map(stem, one_slip_from(typed))})
        for term in sorted(holders, key=lambda term: (-holders[term], term))[:MOST_CORRECTIONS]:
            # The word is taken from a hit, so that it leads somewhere and gives away no hidden full text.
            example = Search(term, [term], limit=1, audiences=search.audiences, is_rough=True)
            for row, _, passage in matches_of(reader, example, index.search(example)):
                text = " ".join([*map(str, row.record.known().values()), passage.text if passage else ""])
                if spelling := spelling_in(text, term, typed):
                    return spelling
        return None

    typed = [word for word in re.findall(r"\b\w+\b(?![*:\]])", search.text.lower()) if may_be_mistyped(word)]
    doubted = {stem(word) for word in typed if word not in STOP_WORDS} - found.weights.keys()
    unknown = doubted - index.holders(doubted).keys() if doubted else doubted
    words = [word for word in dict.fromkeys(typed) if stem(word) in unknown][:MOST_CORRECTIONS]
    spellings = {word: spelling for word in words if (spelling := corrected(word))}
    return re.sub(r"\w+", lambda word: spellings.get(word[0].lower(), word[0]), search.text) if spellings else None
