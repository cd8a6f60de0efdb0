from msgspec import Struct

from attestary.api.documents.wire import WITH_HTML, Count, body_as
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.paging import AsOf
from attestary.api.http.policies import account_holder
from attestary.commands.documents.documents import rewrite_content
from attestary.commands.ports.work import Work
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.content import body_of, revision_at
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.errors import NotFound
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import Access

route = Routes(DOCUMENTS, "Documents")


class NewContent(Struct):
    html: str
    revision: Count | None = None


class DocumentContent(Struct):
    html: str
    text: str
    revision: int


@route("GET /docs/{id}/content", allow=account_holder)
def get_content(call: Call, doc_id: str, query: AsOf) -> DocumentContent:
    """Positions elsewhere are UTF-16 offsets into `text`. With `asOf`, the content as it was then."""

    def read(reader: Reader) -> Body:
        document = Access(reader, call.caller.account_id).require(doc_id, hidden=True)
        if query.time and query.time < document.created_at:
            raise NotFound("not_yet_created", "The document did not exist at that time.")
        return body_of(reader, doc_id, revision_at(reader, doc_id, query.time) if query.time else None)

    body = call.read(read)
    return DocumentContent(body.html, body.text, body.revision)


@route("PUT /docs/{id}/content", allow=account_holder, body_limit=WITH_HTML)
def put_content(call: Call, doc_id: str, body: NewContent) -> DocumentContent:
    """Makes the least edit that gives this HTML. With a `revision` that is not the latest, it is a 409."""
    present = body_as(call, doc_id, "editor", hidden=True)
    rewrite = Rewrite(body.html)
    rewrite.plan(present)

    def put(work: Work) -> DocumentContent:
        revision = rewrite_content(work, doc_id, rewrite, "rewrite", body.revision)
        return DocumentContent(rewrite.html, rewrite.flow.text, revision)

    return call.commit(put)
