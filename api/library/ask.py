import time
from dataclasses import replace
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone, visitor
from attestary.api.http.progress import EVENT_STREAM
from attestary.api.http.rate_limits import Limit, spend
from attestary.api.http.replies import Content
from attestary.api.library.articles import CACHED
from attestary.api.library.finder import Finder
from attestary.api.library.wire import article_url
from attestary.commands.library.answers import Source, answer
from attestary.domain.errors import Invalid
from attestary.domain.library.passages import best_passage
from attestary.projections.library.rules import rules_in_force

DAY = 24 * 3600
MEMBER_QUOTA, VISITOR_QUOTA = 20, 2
SHORTEST, LONGEST = 2, 500
MOST_SOURCES = 4
NEAR_THE_BEST = 0.6

route = Routes(LIBRARY, "Answers")


class Question(Struct):
    message: Annotated[str, Meta(description=f"{SHORTEST} to {LONGEST} characters")] = ""


class AskMode(Struct):
    mode: str = ""


class Citation(Struct, omit_defaults=True):
    url: str
    title: str
    id: str = ""
    doi: str = ""
    pmid: str = ""
    passage: str = ""


class CitedAnswer(Struct):
    answer: str
    citations: list[Citation]
    fallback: bool
    mode: str


class SandboxAnswer(Struct):
    answer: str
    citations: list[Citation]
    sandbox: bool = True


@route("GET /api/ask", allow=anyone)
def describe_ask(call: Call) -> dict[str, Any]:
    call.headers |= CACHED
    return {
        "endpoint": "/api/ask",
        "methods": ["GET", "POST"],
        "auth": {"required": False, "daily_quota": {"signed_in": MEMBER_QUOTA, "anonymous": VISITOR_QUOTA}},
        "streaming": {"supported": True, "transport": "sse", "accept": EVENT_STREAM, "end": "[DONE]"},
        "request": {"message": {"type": "string", "minLength": SHORTEST, "maxLength": LONGEST}},
        "response": {"answer": "string", "citations": [{"url": "string", "title": "string"}], "fallback": "boolean"},
        "guardrails": {"scope": "Only this library's articles are cited.", "out_of_scope": "fallback"},
        "site": call.site,
        "library": f"{call.site}/api/articles",
    }


@route("POST /api/ask", allow=visitor)
def ask_library(call: Call, query: AskMode, body: Question) -> CitedAnswer | SandboxAnswer | Content:
    """An anonymous caller, or one who accepts text/event-stream, gets two events: the answer, then `[DONE]`."""
    if query.mode == "sandbox":
        return ask_sandbox(call)
    if not SHORTEST <= len(question := body.message.strip()) <= LONGEST:
        raise Invalid("invalid_message", f"`message` must have {SHORTEST} to {LONGEST} characters.")
    caller, (day, elapsed) = call.caller, divmod(int(time.time()), DAY)
    quota = Limit("ask", MEMBER_QUOTA if caller.id else VISITOR_QUOTA, DAY - elapsed)
    spend(call, quota, caller.home_trail or call.identity, str(day))  # An account's keys and agents share its quota.
    found = _answer(call, question)
    reply = _events(found) if EVENT_STREAM in call.request.accept or not caller.id else found
    return call.commit(lambda _: reply) if call.idempotency else reply


@route("POST /api/ask/sandbox", allow=anyone)
def ask_sandbox(call: Call) -> SandboxAnswer | Content:
    """A fixed reply to test a client against. It ignores the body."""
    call.headers["x-sandbox"] = "true"
    text = "This is the sandbox, which searches nothing. POST /api/ask answers from the library [1]."
    reply = SandboxAnswer(text, [Citation(f"{call.site}/api/articles", "The library's articles")])
    return _events(reply) if EVENT_STREAM in call.request.accept else reply


route.operations[-1] = replace(route.operations[-1], limit=None)  # Other POSTs all count as writes.


def _answer(call: Call, question: str) -> CitedAnswer:
    best, weights = call.services.part(Finder).find(question, MOST_SOURCES)
    rows = [row for row, fit in best if fit.answers and fit.score >= NEAR_THE_BEST * best[0].fit.score]
    sources = [Source(row.record, best_passage(row.record.abstract, weights) or row.record.title) for row in rows]
    guardrails = [rule for rule in call.read(rules_in_force).guardrails if not rule.tradition]
    text, cited, mode = answer(call.services.models, question, sources, guardrails)
    citations = [
        Citation(article_url(call, row), row.record.heading, row.id, row.doi, row.pmid, source.passage)
        for row, source in ((rows[at], sources[at]) for at in cited)
    ]
    return CitedAnswer(text, citations, mode == "fallback", mode)


def _events(reply: Struct) -> Content:
    """A model's text is checked against its sources before any of it is sent, so there is one event."""
    data = msgspec.json.encode(reply).decode().translate({0x85: "\\u0085", 0x2028: "\\u2028", 0x2029: "\\u2029"})
    return Content(f"data: {data}\n\ndata: [DONE]\n\n".encode(), EVENT_STREAM)
