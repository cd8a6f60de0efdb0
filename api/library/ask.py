from dataclasses import replace
from typing import Annotated, Any

import msgspec
from msgspec import UNSET, Meta, Struct, UnsetType

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone, visitor
from attestary.api.http.replies import EVENT_STREAM, Content
from attestary.api.library.articles import CACHED
from attestary.api.library.wire import article_url, file_url
from attestary.commands.library import questions
from attestary.commands.library.answers import Answer
from attestary.commands.library.questions import LONGEST, MEMBER_QUOTA, SHORTEST, VISITOR_QUOTA, Cited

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
    authors: str = ""
    year: int | UnsetType = UNSET
    passage: str = ""
    page: int | UnsetType = UNSET  # Of the full text.
    file_url: str = ""  # The PDF, at that page.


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
    """Describes `POST /api/ask` and its quotas."""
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
    services = call.services
    found = call.run(
        lambda context: questions.ask_library(
            context,
            body.message,
            remote_address=call.request.remote_addr,
            index=services.library_index,
            models=services.models,
            limits=call.limits,
        ),
        reply=lambda outcome: _answer_response(call, *outcome),
    )
    return call.kept(_events(found) if EVENT_STREAM in call.request.accept or not call.caller.id else found)


@route("POST /api/ask/sandbox", allow=anyone)
def ask_sandbox(call: Call) -> SandboxAnswer | Content:
    """A fixed reply to test a client against. It ignores the body."""
    call.headers["x-sandbox"] = "true"
    text = "This is the sandbox, which searches nothing. POST /api/ask answers from the library [1]."
    reply = SandboxAnswer(
        answer=text, citations=[Citation(url=f"{call.site}/api/articles", title="The library's articles")]
    )
    return _events(reply) if EVENT_STREAM in call.request.accept else reply


route.operations[-1] = replace(route.operations[-1], limit=None)  # Other POSTs all count as writes.


def _events(reply: Struct) -> Content:
    """A model's text is checked against its sources before any of it is sent, so there is one event."""
    data = msgspec.json.encode(reply).decode().translate({0x85: "\\u0085", 0x2028: "\\u2028", 0x2029: "\\u2029"})
    return Content(f"data: {data}\n\ndata: [DONE]\n\n".encode(), EVENT_STREAM)


def _answer_response(call: Call, answer: Answer, cited: list[Cited]) -> CitedAnswer:
    citations = [
        Citation(
            url=article_url(call, row),
            title=row.record.heading,
            id=row.id,
            doi=row.doi,
            pmid=row.pmid,
            authors="; ".join(row.record.authors),
            year=row.record.year or UNSET,
            passage=passage,
            page=page or UNSET,
            file_url=f"{file_url(call, row)}#page={page}" if page else "",
        )
        for row, passage, page in cited
    ]
    return CitedAnswer(answer=answer.text, citations=citations, fallback=answer.mode == "fallback", mode=answer.mode)
