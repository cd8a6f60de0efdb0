from msgspec import Struct

from attestary.api.documents.wire import WITH_HTML
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import AsOf, Count
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import documents as commands
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.views import content_at

route = Routes(DOCUMENTS, "Documents")


class NewContent(Struct):
    html: str
    revision: Count | None = None


class DocumentContent(Struct):
    html: str
    text: str
    revision: int


@route("GET /docs/{id}/content", allow=account_holder)
def get_content(reader: Reader, caller: Caller, doc_id: str, query: AsOf) -> DocumentContent:
    """Positions elsewhere are UTF-16 offsets into `text`. With `asOf`, the content as it was then."""
    body = content_at(reader, caller, doc_id, query.time)
    return DocumentContent(html=body.html, text=body.text, revision=body.revision)


@route("PUT /docs/{id}/content", allow=account_holder, body_limit=WITH_HTML, joins_batch=True)
def put_content(call: Call, doc_id: str, body: NewContent) -> DocumentContent:
    """Makes the least edit that gives this HTML. With a `revision` that is not the latest, it is a 409."""
    return call.run(
        lambda context: commands.put_content(context, doc_id, body.html, revision=body.revision),
        reply=lambda new: DocumentContent(html=new.html, text=new.text, revision=new.revision),
    )
