"""Finds candidates by words, and by meaning if there is a model, and ranks them together."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from attestary.commands.ports.library_index import ArticleFilter, Found, Hit
from attestary.domain.library.ranking import MOST_TERMS, Query
from attestary.infra.library.engines import Wanted, engine_of
from attestary.infra.library.index import ARTICLES, LENGTH, VECTORS_STAMP, facet, stressed
from attestary.infra.store.database import Sql

if TYPE_CHECKING:
    from attestary.infra.library.vectors import Meaning

CANDIDATES = 100
STRESS_WEIGHT = 0.6  # About what BM25 adds between one use of a word and several.


def search(sql: Sql, terms: Sequence[str], only: ArticleFilter, limit: int, meaning: "Meaning | None" = None) -> Found:
    facets, tokens = _facets(only), {*terms, *map(stressed, terms)}
    test, bound = sql.one_of(
        "token", {*tokens, *(one for group in facets for one in group), ARTICLES, LENGTH, VECTORS_STAMP}
    )
    holders = dict(sql.rows(f"SELECT token, holders FROM library_tokens WHERE {test} AND holders > 0", [bound]))
    query = Query(terms, holders, holders.get(ARTICLES, 0), holders.get(LENGTH, 0))
    filters = [[token for token in group if token in holders] for group in facets]
    if not (terms and all(filters)):
        return Found([], query.weights)

    known = sorted({*terms} & holders.keys(), key=lambda term: (holders[term], term))[:MOST_TERMS]
    wanted = [Wanted(term, holders[term], query.weights[term]) for term in known]
    wanted += [
        Wanted(token, holders[token], STRESS_WEIGHT * query.weights[term])
        for term in known
        if (token := stressed(term)) in holders
    ]
    wanted.sort(key=lambda one: one.holders)
    numbers = set(engine_of(sql).candidates(sql, wanted, filters, max(limit, CANDIDATES)) if wanted else ())
    likeness = meaning.likeness(sql, numbers, holders.get(VECTORS_STAMP, 0)) if meaning else {}

    test, bound = sql.one_of("number", numbers | likeness.keys())
    entries = sql.rows(f"SELECT number, stream, length, facets, terms FROM library_entries WHERE {test}", [bound])
    hits = [
        Hit(stream, query.fit(spaced_terms, length)._replace(likeness=likeness.get(number)))
        for number, stream, length, own, spaced_terms in entries
        if all(any(token in own for token in group) for group in filters)
    ]
    hits = [hit for hit in hits if hit.fit.strength or hit.fit.answers]
    return Found(sorted(hits, key=lambda hit: (-hit.fit.score, hit.stream))[:limit], query.weights)


def _facets(only: ArticleFilter) -> list[list[str]]:
    groups = {"year": only.years, "type": only.type and [only.type], "topic": only.topic and [only.topic]}
    return [[facet(kind, value) for value in values] for kind, values in groups.items() if values]
