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
    places: list[tuple[ExhibitReading, int]] = []
    terms: list[bytes] = []
    for exhibit in exhibits:
        read = known[exhibit.file.id][1]
        for page, number in enumerate(exhibit.file_pages, 1):
            if number <= len(read):
                places.append((exhibit, page))
                terms.append(read[number - 1])
    query = PageQuery(words)
    ranked = query.ranked(terms)
    hits = [
        PageHit(exhibit.document, page, query.passage(_page(texts, case_id, exhibit, page).text))
        for exhibit, page in (places[at] for at in ranked[offset : offset + limit])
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
            return _page(texts, case_id, exhibit, page)
    raise NotFound("page_not_found", "This case has no such document with a file, or it has no such page.")


def _documents(context: Context, case_id: str) -> list[Document]:
    """Any member may download the file of each of these, so any may read its text."""
    case_membership(context.reader, case_id, context.caller.account_id)
    return all_documents(context.reader, case_id)


def _page(texts: PageTexts, case_id: str, exhibit: ExhibitReading, page: int) -> PageText:
    return texts.page(case_id, exhibit.file.id, exhibit.file_pages[page - 1]) or NOT_YET_READ
