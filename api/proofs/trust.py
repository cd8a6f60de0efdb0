"""How far one document can be trusted."""

from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Id
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, account_reader
from attestary.api.http.replies import as_it_is
from attestary.commands.proofs.spot_checks import check_health, check_healths
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.proofs.ai_ranges import AiRange, ai_ranges
from attestary.projections.proofs.health import Determinism, ProofHealth, compose_determinism

route = Routes(DOCUMENTS, "Proofs")


class HealthRequest(Struct, rename="camel"):
    doc_ids: Annotated[list[Id], Meta(max_length=1000)]


class HealthResults(Struct):
    results: list[ProofHealth]


class AiRanges(Struct, rename="camel"):
    doc_id: str
    ranges: list[AiRange]


@route("GET /docs/{id}/proof-health", allow=account_holder)
def get_proof_health(call: Call, doc_id: str) -> ProofHealth:
    """Checks a document's proofs, and sums up the result."""
    return call.run(lambda context: check_health(context, doc_id, files=call.services.files), reply=as_it_is)


@route("POST /docs/proof-health/batch", allow=account_reader)
def get_proof_healths(call: Call, body: HealthRequest) -> HealthResults:
    """A document that you may not read is left out."""
    return call.run(
        lambda context: check_healths(context, body.doc_ids, files=call.services.files), reply=HealthResults
    )


@route("GET /docs/{id}/compose-determinism", allow=account_holder)
def get_compose_determinism(reader: Reader, caller: Caller, doc_id: str) -> Determinism:
    """A model is asked again only by a `verify:compose` job."""
    return compose_determinism(reader, caller, doc_id)


@route("GET /docs/{id}/ai-ranges", allow=account_holder)
def get_ai_ranges(reader: Reader, caller: Caller, doc_id: str) -> AiRanges:
    """Where a model's words stand in the text now. If they are not there: the selection that was sent, or 0 to 0."""
    return AiRanges(doc_id=doc_id, ranges=ai_ranges(reader, caller, doc_id))
