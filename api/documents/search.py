from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import asdict

from attestary.api.documents.documents import Document, document_response
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByOffset
from attestary.api.http.policies import account_holder
from attestary.commands.documents import search
from attestary.projections.documents.views import DocumentView

route = Routes(DOCUMENTS, "Documents")


class DocumentSearch(PageByOffset, kw_only=True):
    q: Annotated[str, Meta(max_length=1000)]


class FoundDocument(Document):
    snippet: str = ""  # Plain text.


class FoundDocuments(Struct, rename="camel"):
    results: list[FoundDocument]
    has_more: bool


@route("GET /docs/search", allow=account_holder)
def search_documents(call: Call, query: DocumentSearch) -> FoundDocuments:
    """Among the documents that you may read, those whose title and text hold all the words. The best comes first."""
    size = query.size(usual=20, most=100)

    def reply(found: list[tuple[DocumentView, str]]) -> FoundDocuments:
        results = [FoundDocument(**asdict(document_response(view)), snippet=snippet) for view, snippet in found[:size]]
        return FoundDocuments(results=results, has_more=len(found) > size)

    return call.run(
        lambda context: search.search_documents(
            context,
            query.q,
            workspace_id=call.workspace_id,
            limit=size + 1,
            offset=query.offset,
            caches=call.services.document_caches,
        ),
        reply=reply,
    )
