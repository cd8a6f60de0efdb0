"""An article as the library contract words it."""

from typing import Any
from urllib.parse import quote

from msgspec import UNSET, Struct, UnsetType

from attestary.api.http.call import Call
from attestary.domain.library.record import Audience
from attestary.projections.library.articles import ArticleRow


class FullTextSummary(Struct):
    url: str
    page_count: int
    audience: Audience


class ArticleSummary(Struct, kw_only=True):
    id: str
    slug: str
    url: str
    title: str
    authors: str
    year: int | UnsetType = UNSET
    journal: str
    volume: str
    issue: str
    pages: str
    doi: str
    pmid: str
    abstract: str
    topics: tuple[str, ...]
    type: str
    source_url: str
    is_open_access: bool
    date_added: str
    full_text: FullTextSummary | UnsetType = UNSET


def article_url(call: Call, row: ArticleRow) -> str:
    return f"{call.site}/library/{row.slug}"


def file_url(call: Call, row: ArticleRow) -> str:
    return f"{call.site}/api/articles/{row.id}/file"


def source_url(row: ArticleRow) -> str:
    if row.doi:
        return f"https://doi.org/{quote(row.doi)}"
    return f"https://pubmed.ncbi.nlm.nih.gov/{row.pmid}/" if row.pmid else row.record.link


def article_fields(call: Call, row: ArticleRow) -> dict[str, Any]:
    record = row.record
    return {
        "id": row.id,
        "slug": row.slug,
        "url": article_url(call, row),
        "title": record.heading,
        "authors": "; ".join(record.authors),
        "year": record.year or UNSET,
        "journal": record.journal,
        "volume": record.volume,
        "issue": record.issue,
        "pages": record.pages,
        "doi": row.doi,
        "pmid": row.pmid,
        "abstract": record.abstract,
        "topics": record.topics,
        "type": record.kind,
        "source_url": source_url(row),
        "is_open_access": bool(record.is_open_access),
        "date_added": row.added,
        "full_text": _full_text_summary(call, row),
    }


def article_response(call: Call, row: ArticleRow) -> ArticleSummary:
    return ArticleSummary(**article_fields(call, row))


def _full_text_summary(call: Call, row: ArticleRow) -> FullTextSummary | UnsetType:
    if not (file := row.full_text):
        return UNSET
    return FullTextSummary(url=file_url(call, row), page_count=file.page_count, audience=file.audience)
