"""Full texts, and records in the formats of reference managers."""

from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.fields import number_in
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone, operator, visitor
from attestary.api.http.replies import Content, Stream, as_it_is, attachment
from attestary.api.library.articles import LISTING, READING, Ids
from attestary.commands.library.full_texts import full_text_file, full_text_page
from attestary.domain.files.page_text import Origin
from attestary.domain.library.exports import EXPORTERS, ExportFormat
from attestary.domain.log.read_model import Reader
from attestary.projections.library.exports import articles_export, library_export

PRIVATE = {"cache-control": "private, no-store", "x-content-type-options": "nosniff"}

route = Routes(LIBRARY, "Articles")


class LibraryExport(Struct):
    format: ExportFormat = "ris"


class ArticlesExport(Ids):
    format: ExportFormat = "ris"


class ArticlePage(Struct):
    page: int
    text: str
    origin: Origin
    problem: str  # Why some or all of what the page shows is not in `text`.


@route("GET /api/articles/{id}/file", allow=visitor, limit=READING)
def get_full_text(call: Call, name: str) -> Content:
    """Gives an article's PDF to those who may read it."""
    full_text, data = call.run(lambda context: full_text_file(context, call.services.library, name), reply=as_it_is)
    disposition = attachment(full_text.filename or "article.pdf").replace("attachment", "inline", 1)
    call.headers |= PRIVATE | {"content-disposition": disposition}
    return Content(data, "application/pdf")


@route("GET /api/articles/{id}/pages/{page}", allow=visitor, limit=READING)
def get_full_text_page(call: Call, name: str, page: str) -> ArticlePage:
    """Gives the text of one page of an article's PDF, counted from 1, to those who may read it."""
    call.headers |= PRIVATE
    number = number_in(page, "page")
    return call.run(
        lambda context: full_text_page(context, call.services.library, name, number),
        reply=lambda read: ArticlePage(page=number, text=read.text, origin=read.origin, problem=read.problem),
    )


@route("GET /api/articles/export", allow=anyone, limit=LISTING)
def export_articles(call: Call, reader: Reader, query: ArticlesExport) -> Content:
    """Gives up to 50 articles, by their ids, as RIS, BibTeX or CSL JSON."""
    exporter = EXPORTERS[query.format]
    data = articles_export(reader, exporter, query.checked)
    call.headers["content-disposition"] = attachment(f"articles.{exporter.extension}")
    return Content(data, exporter.media_type)


@route("GET /api/library/export", allow=operator)
def export_library(call: Call, reader: Reader, query: LibraryExport) -> Stream:
    """Gives every published article as RIS, BibTeX or CSL JSON."""
    exporter = EXPORTERS[query.format]
    call.headers["content-disposition"] = attachment(f"library.{exporter.extension}")
    return Stream(library_export(reader, exporter), exporter.media_type)
