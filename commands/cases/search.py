"""What the files of a case say."""

from typing import NamedTuple

from attestary.commands.cases.reading import all_documents, readings_of
from attestary.commands.context import Context
from attestary.commands.ports.page_texts import PageTexts
from attestary.domain.cases.evidence import Document
from attestary.domain.cases.exhibit_texts import NOT_YET_READ, ExhibitReading
from attestary.domain.errors import NotFound
from attestary.domain.files.page_search import PageQuery
from attestary.domain.files.page_text import PageText
from attestary.projections.cases.cases import case_membership


class PageHit(NamedTuple):
    document: Document
    page: int
    passage: str


class Found(NamedTuple):
    hits: list[PageHit]
    total: int
    unread: list[ExhibitReading]  # Those that the search could not see all of.


def search_case(context: Context, case_id: str, words: str, *, limit: int, offset: int, texts: PageTexts) -> Found:
    files = [(document, document.file) for document in _documents(context, case_id) if document.file]
    known = texts.terms(case_id, [file.id for _, file in files])
    exhibits = [ExhibitReading(document, file, known[file.id][0]) for document, file in files]
    places = [
        (exhibit.document, page, (exhibit.file.id, number))
        for exhibit in exhibits
        for page, number in enumerate(exhibit.file_pages, 1)
        if number <= exhibit.reading.pages_read
    ]
    query = PageQuery(words)
    ranked = query.ranked([known[file_id][1][number - 1] for _, _, (file_id, number) in places])
    shown = [places[at] for at in ranked[offset : offset + limit]]
    pages = texts.searchable(case_id, [in_file for _, _, in_file in shown])
    hits = [
        PageHit(document, page, query.passage(pages[in_file])) for document, page, in_file in shown if in_file in pages
    ]
    return Found(hits, len(ranked), [one for one in exhibits if one.state != "read" or one.unreadable_pages])


def reading_progress(context: Context, case_id: str, *, texts: PageTexts) -> list[ExhibitReading]:
    return readings_of(texts, case_id, _documents(context, case_id))


def page_text(context: Context, case_id: str, document_id: str, page: int, *, texts: PageTexts) -> PageText:
    documents = [one for one in _documents(context, case_id) if one.id == document_id]
    for exhibit in readings_of(texts, case_id, documents):
        if exhibit.problem or not exhibit.file_pages:
            return PageText("", problem=exhibit.problem or NOT_YET_READ.problem)
        if page <= len(exhibit.file_pages):
            return texts.page(case_id, exhibit.file.id, exhibit.file_pages[page - 1]) or NOT_YET_READ
    raise NotFound("page_not_found", "This case has no such document with a file, or it has no such page.")


def _documents(context: Context, case_id: str) -> list[Document]:
    """Any member may download the file of each of these, so any may read its text."""
    case_membership(context.reader, case_id, context.caller.account_id)
    return all_documents(context.reader, case_id)
