import time
from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.library.answers import Answer, Source, answer
from attestary.commands.library.search import search_articles
from attestary.commands.ports.ai import Models
from attestary.commands.ports.library_index import LibraryIndex
from attestary.commands.ports.limits import Limit, RateLimits
from attestary.domain.errors import Invalid
from attestary.domain.library.passages import best_passage
from attestary.projections.library.articles import ArticleRow
from attestary.projections.library.rules import guardrails_for

DAY = 24 * 3600
MEMBER_QUOTA, VISITOR_QUOTA = 20, 2
SHORTEST, LONGEST = 2, 500
MOST_SOURCES = 4
NEAR_THE_BEST = 0.6


class Cited(NamedTuple):
    article: ArticleRow
    passage: str


def ask_library(
    context: Context, question: str, *, remote_address: str, index: LibraryIndex, models: Models, limits: RateLimits
) -> tuple[Answer, list[Cited]]:
    if not SHORTEST <= len(question := question.strip()) <= LONGEST:
        raise Invalid("invalid_message", f"`message` must have {SHORTEST} to {LONGEST} characters.")
    caller, (day, elapsed) = context.caller, divmod(int(time.time()), DAY)
    quota = Limit("ask", MEMBER_QUOTA if caller.id else VISITOR_QUOTA, DAY - elapsed)
    limits.spend(quota, caller.home_trail or remote_address, str(day))  # An account's keys and agents share its quota.

    best, weights = search_articles(context.reader, index, question, limit=MOST_SOURCES)
    rows = [row for row, fit in best if fit.answers and fit.score >= NEAR_THE_BEST * best[0].fit.score]
    sources = [Source(row.record, best_passage(row.record.abstract, weights) or row.record.title) for row in rows]
    found = answer(models, question, sources, guardrails_for(context.reader, tradition=""))
    return found, [Cited(rows[at], sources[at].passage) for at in found.cited]
