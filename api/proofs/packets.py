"""What a proof's hashes are hashes of."""

from functools import partial

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import JSON, Content
from attestary.api.proofs.wire import file_response
from attestary.commands.proofs.downloads import download_packet, download_proven_file
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader

route = Routes(DOCUMENTS, "Proofs")


@route("GET /docs/{id}/proofs/{proofId}", allow=account_holder)
def get_proof_packet(reader: Reader, caller: Caller, doc_id: str, proof_id: str) -> Content:
    """JSON, whose bytes hash to `proofHash`. A proof that was altered is a 409."""
    return Content(download_packet(reader, caller, doc_id, proof_id), JSON)


@route("GET /docs/{id}/proofs/{proofId}/file", allow=account_holder)
def get_proven_file(call: Call, doc_id: str, proof_id: str) -> Content:
    """The file that a proof is about."""
    return call.run(
        lambda context: download_proven_file(context, doc_id, proof_id, files=call.services.files),
        reply=partial(file_response, call, shows_pdf=True),
    )
