from typing import Annotated

from msgspec import Meta, Struct, field

from attestary.api.http.bodies import BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.proofs.wire import ProvenanceEntry, ProvenanceQuery, provenance_response
from attestary.commands.ports.work import Work
from attestary.commands.proofs.proofs import report_action
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.proof import Json
from attestary.domain.times import unix_microseconds
from attestary.projections.proofs.provenance import document_provenance, readable_provenance

route = Routes(DOCUMENTS, "Proofs")


class GlobalProvenanceQuery(ProvenanceQuery):
    doc_id: str | None = field(default=None, name="artifactId")


class ReportedAction(Struct):
    action: str
    preview: Annotated[str, Meta(max_length=20_000)] | None = None
    details: Json | None = None


class ProvenanceAppended(Struct):
    id: int
    ts: int
    ok: bool = True


@route("GET /docs/{id}/provenance", allow=account_holder)
def get_provenance(call: Call, reader: Reader, doc_id: str, query: ProvenanceQuery) -> list[ProvenanceEntry]:
    """Newest first."""
    return provenance_response(call, document_provenance(reader, call.caller, doc_id, query.filter(usual=50)))


@route("GET /provenance", allow=account_holder)
def query_provenance(call: Call, reader: Reader, query: GlobalProvenanceQuery) -> list[ProvenanceEntry]:
    """Of all the documents that you may read."""
    wanted = query.filter(usual=100)
    return provenance_response(
        call, readable_provenance(reader, call.caller, wanted, workspace_id=call.workspace_id, doc_id=query.doc_id)
    )


@route(
    "POST /docs/{id}/provenance", allow=account_holder, body_limit=BodyLimit(256 * 1024, "An entry is at most 256 KB.")
)
def append_provenance(call: Call, work: Work, doc_id: str, body: ReportedAction) -> ProvenanceAppended:
    """The actor is the caller, whatever the body says. The entry is marked as a client's word, and is no proof."""
    time = report_action(work, doc_id, body.action, body.preview, body.details)
    return ProvenanceAppended(id=unix_microseconds(time), ts=call.profile.unix_time(time))
