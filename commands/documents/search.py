from attestary.commands.context import Context
from attestary.commands.documents.upkeep import Upkeep
from attestary.commands.ports.document_caches import DocumentCaches
from attestary.projections.documents.access import Access
from attestary.projections.documents.views import DocumentView, document_views


def search_documents(
    context: Context, words: str, *, workspace_id: str, limit: int, offset: int, caches: DocumentCaches
) -> list[tuple[DocumentView, str]]:
    """The best comes first, each with an excerpt. The index is brought up to date, so new text is found at once."""
    access = Access(context.reader, context.caller.account_id)
    rows = {row.id: row for row in access.documents(workspace_id)}
    Upkeep(context.store, caches).index(list(rows.values()))
    hits = caches.search(words, rows, limit=limit, offset=offset)
    views = document_views(context.reader, access, [rows[hit.doc_id] for hit in hits])
    return [(view, hit.excerpt) for view, hit in zip(views, hits, strict=True)]
