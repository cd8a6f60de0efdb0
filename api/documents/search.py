from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import asdict

from attestary.api.documents.documents import Document, worded_documents
from attestary.api.documents.upkeep import INDEX, Upkeep
from attestary.api.documents.wire import Count, Page, named_workspace
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.domain.documents.content.content import Content
from attestary.infra.store.search import excerpt
from attestary.projections.documents.access import Access

route = Routes(DOCUMENTS, "Documents")


class DocumentSearch(Page, kw_only=True):
    q: Annotated[str, Meta(max_length=1000)]
    offset: Count = 0


class FoundDocument(Document):
    snippet: str = ""  # Plain text.


class FoundDocuments(Struct, rename="camel"):
    results: list[FoundDocument]
    has_more: bool


@route("GET /docs/search", allow=account_holder)
def search_documents(call: Call, query: DocumentSearch) -> FoundDocuments:
    """Among the documents that you may read, those whose title and text hold all the words. The best comes first."""
    account_id, size = call.caller.account_id, query.size(20, 100)
    rows = call.read(lambda reader: Access(reader, account_id).documents(named_workspace(call)))
    call.services.part(Upkeep).index(rows)  # So that you find what you have just written.
    by_stream = {Content.stream(row.id): row for row in rows}
    with call.services.store.database.connect() as sql:
        hits = INDEX.find(sql, query.q, by_stream, size + 1, query.offset)
    shown = [by_stream[hit.stream] for hit in hits[:size]]
    found = call.read(lambda reader: worded_documents(reader, Access(reader, account_id), shown))
    results = [
        FoundDocument(**asdict(one), snippet=excerpt(hit.text, query.q)) for one, hit in zip(found, hits, strict=False)
    ]
    return FoundDocuments(results, len(hits) > size)
