import time
from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.library.answers import Answer, Source, answer
from attestary.commands.library.search import Match, matches_of
from attestary.commands.ports.ai import Models
from attestary.commands.ports.library_index import LibraryIndex, Search
from attestary.commands.ports.limits import Limit, RateLimits
from attestary.domain.errors import Invalid
from attestary.domain.library.evidence import is_answered
from attestary.domain.library.passages import is_reference_list
from attestary.domain.library.terms import terms_of
from attestary.projections.library.articles import ArticleRow
from attestary.projections.library.full_texts import audiences_of
from attestary.projections.library.rules import guardrails_for

DAY = 24 * 3600
MEMBER_QUOTA, VISITOR_QUOTA = 20, 2
SHORTEST, LONGEST = 2, 500
MOST_SOURCES = 4
NEAR_THE_BEST = 0.65
WORTH_OF_A_REFERENCE_LIST = 0.4


class Cited(NamedTuple):
    article: ArticleRow
    passage: str
    page: int | None


def ask_library(
    context: Context, question: str, *, remote_address: str, index: LibraryIndex, models: Models, limits: RateLimits
) -> tuple[Answer, list[Cited]]:
    if not SHORTEST <= len(question := question.strip()) <= LONGEST:
        raise Invalid("invalid_message", f"`message` must have {SHORTEST} to {LONGEST} characters.")
    caller, (day, elapsed) = context.caller, divmod(int(time.time()), DAY)
    quota = Limit("ask", MEMBER_QUOTA if caller.id else VISITOR_QUOTA, DAY - elapsed)
    limits.spend(quota, caller.home_trail or remote_address, str(day))  # An account's keys and agents share its quota.

    search = Search(question, terms_of(question), MOST_SOURCES, audiences=audiences_of(context.reader, caller))
    found = index.search(search)
    is_known = found.hits and is_answered(question, found.evidence, index.everyday_shares())
    matches = _sources(matches_of(context.reader, search, found)) if is_known else []
    cited = [Cited(one.article, one.quotation(found.weights) or one.article.record.title, one.page) for one in matches]
    sources = [
        Source(row.record.title, passage.text if passage else row.record.abstract, quotation=one.passage)
        for (row, _, passage), one in zip(matches, cited, strict=True)
    ]
    reply = answer(models, question, sources, guardrails_for(context.reader, tradition=""))
    return reply, [cited[at] for at in reply.cited]


def _sources(matches: list[Match]) -> list[Match]:
    """The best passage of each page, and each record, that is near the best of all."""
    places: dict[tuple[str, int | None], Match] = {}
    matches = sorted(map(_as_an_answer, matches), key=lambda match: -match.score)
    for match in matches:
        if match.score >= NEAR_THE_BEST * matches[0].score:
            places.setdefault((match.article.id, match.page), match)
    return list(places.values())[:MOST_SOURCES]


def _as_an_answer(match: Match) -> Match:
    is_list = match.passage and is_reference_list(match.passage.text)
    return match._replace(score=WORTH_OF_A_REFERENCE_LIST * match.score) if is_list else match
