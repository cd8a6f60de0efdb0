"""What the files of a case say, and how far they are read."""

from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByOffset
from attestary.api.http.policies import account_holder
from attestary.commands.cases import search as commands
from attestary.domain.cases.exhibit_texts import ExhibitReading, State
from attestary.domain.files.page_text import Origin

route = Routes(CASES, "Case evidence")


class CaseSearch(PageByOffset, kw_only=True):
    q: Annotated[str, Meta(max_length=1000)] = ""


class WhichPage(Struct):
    page: Annotated[int, Meta(ge=1)] = 1


class FileReading(Wire):
    doc_id: str
    title: str
    state: State
    pages: int | None
    pages_read: int
    unreadable_pages: list[int]
    problem: str | None


class CaseReading(Wire):
    done: bool
    files: list[FileReading]


class PageHit(Wire):
    doc_id: str
    title: str
    page: int
    passage: str  # Plain text.


class PageHits(Wire):
    hits: list[PageHit]
    total: int
    unread: list[FileReading]


class ExhibitPage(Wire):
    text: str
    origin: Origin
    problem: str | None


@route(f"GET {CASE}/search", allow=account_holder)
def search_case(call: Call, case_id: str, query: CaseSearch) -> PageHits:
    """The pages that hold every word and "quoted phrase", best first. `unread` has the files not wholly searched."""
    limit, texts = query.size(usual=10, most=100), call.services.page_texts
    return call.run(
        lambda context: commands.search_case(context, case_id, query.q, limit=limit, offset=query.offset, texts=texts),
        reply=_hits_response,
    )


@route(f"GET {CASE}/reading", allow=account_holder)
def get_reading(call: Call, case_id: str) -> CaseReading:
    """How far each document's file is read."""
    return call.run(
        lambda context: commands.reading_progress(context, case_id, texts=call.services.page_texts),
        reply=lambda files: CaseReading(
            done=all(one.state in ("read", "unreadable") for one in files), files=list(map(_reading_response, files))
        ),
    )


@route(f"GET {CASE}/docs/{{docId}}/text", allow=account_holder)
def read_exhibit_page(call: Call, case_id: str, doc_id: str, query: WhichPage) -> ExhibitPage:
    """The text of one page of a document, as quotations are checked against it."""
    return call.run(
        lambda context: commands.page_text(context, case_id, doc_id, query.page, texts=call.services.page_texts),
        reply=lambda page: ExhibitPage(text=page.text, origin=page.origin, problem=page.problem or None),
    )


def _hits_response(found: commands.Found) -> PageHits:
    hits = [
        PageHit(doc_id=hit.document.id, title=hit.document.title, page=hit.page, passage=hit.passage)
        for hit in found.hits
    ]
    return PageHits(hits=hits, total=found.total, unread=list(map(_reading_response, found.unread)))


def _reading_response(exhibit: ExhibitReading) -> FileReading:
    return FileReading(
        doc_id=exhibit.document.id,
        title=exhibit.document.title,
        state=exhibit.state,
        pages=len(exhibit.file_pages) or None,
        pages_read=exhibit.pages_read,
        unreadable_pages=exhibit.unreadable_pages,
        problem=exhibit.problem or None,
    )
