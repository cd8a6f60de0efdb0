"""What a proof's hashes are hashes of."""

from attestary.api.documents.wire import read_as
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import JSON, Content, attachment
from attestary.api.media_types import media_type_of
from attestary.api.proofs.verifying import intact_proof
from attestary.api.proofs.wire import proof_headers, stored_bytes
from attestary.domain.documents.items import missing
from attestary.projections.proofs.proofs import ProofRow, proof_in

route = Routes(DOCUMENTS, "Proofs")


@route("GET /docs/{id}/proofs/{proofId}", allow=account_holder)
def get_proof_packet(call: Call, doc_id: str, proof_id: str) -> Content:
    """JSON, whose bytes hash to `proofHash`. A proof that was altered is a 409."""
    return Content(intact_proof(call.services, _proof(call, doc_id, proof_id)).packet(), JSON)


@route("GET /docs/{id}/proofs/{proofId}/file", allow=account_holder)
def get_proven_file(call: Call, doc_id: str, proof_id: str) -> Content:
    return served_file(call, _proof(call, doc_id, proof_id))


def served_file(call: Call, row: ProofRow) -> Content:
    if row.file is None:
        raise missing("file")
    data, file_format = stored_bytes(call.services, row.doc_id, row.file.id), row.action.partition(":")[2]
    disposition = attachment(row.filename)
    if file_format == "pdf":
        disposition = disposition.replace("attachment", "inline", 1)  # For viewing beside the text.
    call.headers |= {"content-disposition": disposition, **proof_headers(row)}
    return Content(data, media_type_of(file_format))


def _proof(call: Call, doc_id: str, proof_id: str) -> ProofRow:
    return read_as(call, doc_id, "viewer", lambda reader: proof_in(reader, doc_id, proof_id), hidden=True)
