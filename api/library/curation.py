"""An operator's routes. Each change can be undone on the trail `system`."""

from collections.abc import Callable
from functools import partial
from io import BufferedReader, BytesIO
from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType, structs

from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.fields import Id
from attestary.api.http.forms import Upload
from attestary.api.http.operation import Routes
from attestary.api.http.policies import operator
from attestary.api.library.wire import ArticleSummary, article_fields, article_response
from attestary.commands.library import articles as commands
from attestary.commands.library.full_texts import Attached, MatchedBy, add_full_text, is_pdf
from attestary.commands.library.importing import Uploaded, upload_records
from attestary.commands.ports.conversion import MAX_IMPORT_BYTES
from attestary.commands.ports.work import Work
from attestary.domain.errors import Malformed
from attestary.domain.library.record import Audience
from attestary.domain.library.sameness import Reason
from attestary.domain.log.read_model import Reader
from attestary.infra.library.formats.reading import rows_of
from attestary.projections.library.articles import ArticleRow, Status
from attestary.projections.library.duplicates import duplicate_pairs

UPLOAD = BodyLimit(MAX_IMPORT_BYTES + MEGABYTE, "The file is over the limit of 50 MB.")

route = Routes(LIBRARY, "Articles")


class LibraryUpload(Struct):
    file: Upload
    article: Annotated[str, Meta(description="For a PDF: the id, DOI or PMID of its article")] = ""
    audience: Audience | None = None


class ImportRemark(Struct, omit_defaults=True):
    text: str
    line: int | UnsetType = UNSET


class LibraryImport(Struct):
    added: int
    updated: int
    unchanged: int
    ids: list[str]
    refused: list[ImportRemark]
    warnings: list[ImportRemark]
    unused_fields: list[str]
    matched_by: MatchedBy | UnsetType = UNSET  # How a PDF's article was found.


class ArticleCorrection(Struct, forbid_unknown_fields=True):
    """What is left out stays. Null clears a field."""

    title: str | UnsetType | None = UNSET
    abstract: str | UnsetType | None = UNSET
    authors: str | list[str] | UnsetType | None = UNSET
    year: int | UnsetType | None = UNSET
    journal: str | UnsetType | None = UNSET
    volume: str | UnsetType | None = UNSET
    issue: str | UnsetType | None = UNSET
    pages: str | UnsetType | None = UNSET
    doi: str | UnsetType | None = UNSET
    pmid: str | UnsetType | None = UNSET
    topics: list[str] | UnsetType | None = UNSET
    type: str | UnsetType | None = UNSET
    link: str | UnsetType | None = UNSET
    is_open_access: bool | UnsetType | None = UNSET
    retracted: bool | None = None
    audience: Audience | None = None


class CuratedArticle(ArticleSummary, kw_only=True):
    status: Status


class MergeTarget(Struct):
    into: Id


class OtherArticle(Struct):
    other: Id


class DuplicatesQuery(Struct):
    limit: Annotated[int, Meta(ge=1, le=200)] = 50
    offset: Annotated[int, Meta(ge=0, le=10**9)] = 0


class LikelyDuplicate(Struct):
    reason: Reason
    articles: list[ArticleSummary]


class LikelyDuplicates(Struct):
    results: list[LikelyDuplicate]
    total: int


@route("POST /api/articles/import", allow=operator, body_limit=UPLOAD)
def import_articles(call: Call, form: LibraryUpload) -> LibraryImport:
    """Imports a file of records, or a PDF as an article's full text, as one change."""
    ports, file = call.services.library, form.file
    if is_pdf(file.data):
        return call.run(
            lambda context: add_full_text(
                context, ports, file.data, filename=file.filename, article=form.article, audience=form.audience
            ),
            reply=_full_text_response,
        )
    if form.article or form.audience:
        raise Malformed("not_a_pdf", "`article` and `audience` are for a PDF, and this file is none.")
    read = partial(rows_of, BufferedReader(BytesIO(file.data)))
    return call.run(lambda context: upload_records(context, ports, read), reply=_records_response)


@route("PATCH /api/articles/{id}", allow=operator)
def correct_article(call: Call, name: str, body: ArticleCorrection) -> CuratedArticle:
    """Corrects an article's fields, retracts or reinstates it, or sets who may read its full text."""
    values = {field: value for field, value in structs.asdict(body).items() if value is not UNSET}
    is_retracted, audience = values.pop("retracted"), values.pop("audience")
    return _changed(
        call, lambda work: commands.correct_article(work, name, values, is_retracted=is_retracted, audience=audience)
    )


@route("DELETE /api/articles/{id}", allow=operator)
def remove_article(call: Call, name: str) -> CuratedArticle:
    """Takes an article out of the library, and keeps imports from bringing it back."""
    return _changed(call, lambda work: commands.remove_article(work, name))


@route("POST /api/articles/{id}/restore", allow=operator)
def restore_article(call: Call, name: str) -> CuratedArticle:
    """Brings back an article that was removed."""
    return _changed(call, lambda work: commands.restore_article(work, name))


@route("DELETE /api/articles/{id}/file", allow=operator)
def remove_full_text(call: Call, name: str) -> CuratedArticle:
    """Takes away an article's PDF, and keeps its record."""
    return _changed(call, lambda work: commands.remove_full_text(work, name))


@route("GET /api/articles/duplicates", allow=operator)
def list_likely_duplicates(call: Call, reader: Reader, query: DuplicatesQuery) -> LikelyDuplicates:
    """Lists pairs of articles that may be one work, to merge or to mark as distinct."""
    pairs, total = duplicate_pairs(reader, limit=query.limit, offset=query.offset)
    results = [
        LikelyDuplicate(reason=reason, articles=[article_response(call, row) for row in rows])
        for *rows, reason in pairs
    ]
    return LikelyDuplicates(results=results, total=total)


@route("POST /api/articles/{id}/merge", allow=operator)
def merge_articles(call: Call, name: str, body: MergeTarget) -> CuratedArticle:
    """Merges an article into another, whose gaps it fills, and gives that one."""
    return _changed(call, lambda work: commands.merge_articles(work, name, into=body.into))


@route("POST /api/articles/{id}/distinct", allow=operator)
def mark_articles_distinct(call: Call, name: str, body: OtherArticle) -> CuratedArticle:
    """Takes a pair of articles off the list of likely duplicates."""
    return _changed(call, lambda work: commands.tell_apart(work, name, body.other))


def _changed(call: Call, step: Callable[[Work], ArticleRow]) -> CuratedArticle:
    return call.run(
        lambda context: commands.change_articles(context, call.services.library, step),
        reply=lambda row: CuratedArticle(**article_fields(call, row), status=row.status),
    )


def _records_response(uploaded: Uploaded) -> LibraryImport:
    return LibraryImport(
        added=uploaded.tally["added"],
        updated=uploaded.tally["updated"],
        unchanged=uploaded.tally["unchanged"],
        ids=uploaded.ids,
        refused=[ImportRemark(text=text, line=line) for line, text in uploaded.refusals],
        warnings=[ImportRemark(text=text, line=line or UNSET) for line, text in uploaded.warnings],
        unused_fields=uploaded.unused,
    )


def _full_text_response(attached: Attached) -> LibraryImport:
    return LibraryImport(
        added=int(attached.outcome == "added"),
        updated=int(attached.outcome == "updated"),
        unchanged=int(attached.outcome == "unchanged"),
        ids=[attached.article.id],
        refused=[],
        warnings=[*map(ImportRemark, attached.warnings)],
        unused_fields=[],
        matched_by=attached.matched_by or UNSET,
    )
