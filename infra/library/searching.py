"""Finds candidates by words, and by meaning if there is a model, and ranks them together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

from attestary.commands.ports.library_index import ArticleFilter, Found, Hit, Search
from attestary.domain.library.evidence import Evidence
from attestary.domain.library.indexed_text import own_terms
from attestary.domain.library.locating import passage_scores
from attestary.domain.library.passages import Passage
from attestary.domain.library.ranking import MOST_TERMS, Fit, Query, Use
from attestary.domain.library.record import Audience
from attestary.domain.library.syntax import AllOf, Condition, Facet, sought, suits_a_passage
from attestary.infra.library.conditions import selection_of
from attestary.infra.library.engines import Scope, Wanted, engine_of
from attestary.infra.library.index import ENTRIES, LENGTH, VECTORS_STAMP, article_of, facet, holders_of, stressed
from attestary.infra.store.database import Sql

if TYPE_CHECKING:
    from attestary.infra.library.embedder import Vector
    from attestary.infra.library.vectors import Meaning

CANDIDATES, CANDIDATES_WITH_PASSAGES = 60, 200
VOUCHING = 30  # So many of the best hits give feedback.
STRESS_WEIGHT = 0.6  # About what BM25 adds between one use of a word and several.
MEANING_WEIGHT = 1.75  # Of a cosine, where the best fit of words is 1.
MEANING_WEIGHT_WITHIN = 0.6  # The same, among the passages of one full text.
ENOUGH_LIKENESS = 0.4  # For a hit that has none of the words.
TERMS_OF_A_PREFIX = 8

_AUDIENCES: dict[Audience, str] = {audience: facet("for", audience) for audience in get_args(Audience)}


@dataclass(slots=True)
class _Candidate:
    number: int
    stream: str
    terms: str
    fit: Fit
    vector: "Vector | None" = None
    likeness: float = 0
    score: float = 0


def search(sql: Sql, request: Search, meaning: "Meaning | None") -> Found:
    terms = _terms_of(sql, request.condition) if request.condition else request.terms
    facets = [[facet(one.kind, value) for value in one.values] for one in _facets(request.filters)]
    counted = (ENTRIES, LENGTH, VECTORS_STAMP, *_AUDIENCES.values(), *(token for group in facets for token in group))
    holders = holders_of(sql, {*terms, *map(stressed, terms), *counted})
    uses = {term: Use(holders[term], holders.get(stressed(term), 0)) for term in terms if term in holders}
    query = Query(terms, uses, texts=holders.get(ENTRIES, 0), total_length=holders.get(LENGTH, 0))

    audiences = request.audiences if not request.condition or suits_a_passage(request.condition) else ()
    scope = Scope(
        filters=[[token for token in group if token in holders] for group in facets],
        hidden=[token for audience, token in _AUDIENCES.items() if token in holders and audience not in audiences],
    )
    candidates = []
    if (terms or request.condition) and all(scope.filters):
        numbers = _numbers(sql, request, _wanted(query, holders), scope, holders)
        if meaning and not request.condition:
            numbers.update(meaning.nearest(sql, holders.get(VECTORS_STAMP, 0)))
        candidates = _candidates(sql, numbers, query, scope)
    if meaning and (vectors := meaning.vectors(sql, [one.number for one in candidates])):
        for one in (one for one in candidates if one.number in vectors):
            one.vector, one.likeness = vectors[one.number], float(vectors[one.number] @ meaning.vector)
    candidates = [one for one in candidates if request.condition or one.fit.strength or one.likeness >= ENOUGH_LIKENESS]

    articles = _by_article(candidates)
    if not request.is_rough:
        _add_support(articles[:VOUCHING])
        articles.sort(key=lambda own: -own[0].score)
    evidence = Evidence(
        strength=max((one.fit.strength for one in candidates), default=0),
        phrases=len({pair for one in candidates[:VOUCHING] for pair in one.fit.phrases}),
        shares={term: use.holders / holders.get(LENGTH, 1) for term, use in uses.items()},
        likeness=max((one.likeness for one in candidates if one.vector is not None), default=None),
    )
    return Found(_hits(sql, articles[: request.limit], query), query.weights, evidence)


def _terms_of(sql: Sql, condition: Condition) -> list[str]:
    """A prefix stands for the commonest terms that start with it."""
    terms: list[str] = []
    for phrase in sought(condition):
        terms += phrase.terms[: -1 if phrase.is_open else None]
        if phrase.is_open:
            query = "SELECT token FROM library_tokens WHERE token >= ? AND token < ? ORDER BY holders DESC LIMIT ?"
            prefix = phrase.terms[-1]
            terms += (token for (token,) in sql.rows(query, [prefix, f"{prefix}\U0010ffff", TERMS_OF_A_PREFIX]))
    return list(dict.fromkeys(terms))


def _facets(only: ArticleFilter) -> list[Facet]:
    groups = {"year": only.years, "type": only.type and [only.type], "topic": only.topic and [only.topic]}
    return [Facet(kind, tuple(values)) for kind, values in groups.items() if values]


def _wanted(query: Query, holders: Mapping[str, int]) -> list[Wanted]:
    """Rarest first."""
    terms = sorted(query.weights, key=lambda term: (-query.weights[term], term))[:MOST_TERMS]
    weights = {term: query.weights[term] for term in terms}
    weights |= {stressed(term): STRESS_WEIGHT * query.weights[term] for term in terms if stressed(term) in holders}
    wanted = (Wanted(token, holders[token], holders[token] / holders[ENTRIES], one) for token, one in weights.items())
    return sorted(wanted, key=lambda one: one.holders)


def _numbers(sql: Sql, request: Search, wanted: list[Wanted], scope: Scope, holders: Mapping[str, int]) -> set[int]:
    """Records are also looked for alone, or the passages of a few full texts could take all the places."""
    engine, every_audience = engine_of(sql), [token for token in _AUDIENCES.values() if token in holders]
    rounds = [(every_audience, CANDIDATES)]
    if scope.hidden != every_audience:
        rounds.append((list(scope.hidden), CANDIDATES_WITH_PASSAGES))
    numbers: set[int] = set()
    for hidden, size in rounds:
        limit = max(request.limit, size)
        if request.condition:
            unseen = (Facet("for", (audience,)) for audience, token in _AUDIENCES.items() if token in hidden)
            condition = AllOf((request.condition, *_facets(request.filters)), tuple(unseen))
            numbers.update(engine.best_among(sql, wanted, selection_of(engine, condition), limit))
        elif wanted:
            numbers.update(engine.candidates(sql, wanted, Scope(scope.filters, hidden), limit))
    return numbers


def _candidates(sql: Sql, numbers: set[int], query: Query, scope: Scope) -> list[_Candidate]:
    test, bound = sql.one_of("number", numbers)
    entries = sql.rows(f"SELECT number, stream, length, facets, terms FROM library_entries WHERE {test}", [bound])
    return [
        _Candidate(number, article_of(stream), terms, query.fit(terms, length))
        for number, stream, length, facets, terms in entries
        if not any(scope) or scope.admits(facets)
    ]


def _by_article(candidates: list[_Candidate]) -> list[list[_Candidate]]:
    """Scores and sorts them, best first. Of equals, the newer wins."""
    strongest = max((one.fit.strength for one in candidates), default=0) or 1
    for one in candidates:
        one.score = one.fit.strength + MEANING_WEIGHT * strongest * max(one.likeness, 0)
    candidates.sort(key=lambda one: (-one.score, -one.number))
    articles: dict[str, list[_Candidate]] = {}
    for one in candidates:
        articles.setdefault(one.stream, []).append(one)
    return list(articles.values())


def _add_support(articles: Sequence[list[_Candidate]]) -> None:
    """Each article speaks through its best entry, so a full text does not vouch for itself."""
    from attestary.domain.library.feedback import support  # It loads NumPy, which most commands do without.

    if len(best := [own[0] for own in articles if own[0].score]) < 3:
        return
    top, vectors = best[0].score, [one.vector for one in best if one.vector is not None]
    scores, texts = [one.score / top for one in best], [one.terms for one in best]
    supports = support(scores, texts, vectors if len(vectors) == len(best) else None)
    for own, added in zip(articles, supports, strict=False):
        factor = 1 + added * top / own[0].score
        for one in own:
            one.score *= factor


def _hits(sql: Sql, articles: list[list[_Candidate]], query: Query) -> list[Hit]:
    passages = {}
    if numbers := [one.number for own in articles for one in own if one.number < 0]:
        test, bound = sql.one_of("number", numbers)
        rows = sql.rows(f"SELECT number, page, text FROM library_passages WHERE {test}", [bound])
        passages = {number: Passage(page, text) for number, page, text in rows}
    hits = [Hit(one.stream, one.score, None) for own in articles for one in own if one.number >= 0]
    for own in articles:
        if found := [(one, passages[one.number]) for one in own if one.number in passages]:
            hits += _located(found, query)
    return sorted(hits, key=lambda hit: -hit.score)


def _located(found: list[tuple[_Candidate, Passage]], query: Query) -> list[Hit]:
    """The passages of one full text, ranked again among themselves. The best of them gets their best score."""
    by_words = passage_scores([(passage.page, own_terms(one.terms)) for one, passage in found], query.weights)
    scores = [score + MEANING_WEIGHT_WITHIN * one.likeness for score, (one, _) in zip(by_words, found, strict=True)]
    scale = found[0][0].score / (max(scores) or 1)
    return [Hit(one.stream, score * scale, passage) for score, (one, passage) in zip(scores, found, strict=True)]
