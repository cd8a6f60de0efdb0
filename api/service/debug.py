"""A look into the store, for operators."""

from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import operator
from attestary.api.proofs.wire import MOST_ENTRIES, ProvenanceEntry, ProvenanceQuery, provenance_response
from attestary.domain.log.read_model import Reader
from attestary.projections.proofs.provenance import provenance_for_operator
from attestary.projections.service.totals import proofs_by_document, rows_by_model

route = Routes(DOCUMENTS, "Service")


class StoreStats(Struct):
    engine: str
    rows: dict[str, int]  # By read model.


class ProofCount(Struct, rename="camel"):
    doc_id: str
    proofs: int


@route("GET /__debug/sqlite", allow=operator)
def get_store_stats(call: Call, reader: Reader) -> StoreStats:
    """On PostgreSQL too."""
    engine = "postgresql" if call.services.settings.database_url else "sqlite"
    return StoreStats(engine=engine, rows=rows_by_model(reader, call.services.read_models))


@route("GET /__debug/docIds", allow=operator)
def count_proofs_by_document(reader: Reader) -> list[ProofCount]:
    """How many proofs each document has."""
    return [ProofCount(doc_id=doc_id, proofs=number) for doc_id, number in proofs_by_document(reader)]


@route("GET /__debug/doc/{id}/provRaw", allow=operator)
def get_raw_provenance(call: Call, reader: Reader, doc_id: str, query: ProvenanceQuery) -> list[ProvenanceEntry]:
    """Of any document. `details` may hold its words, so an operator who may not read it does not get them."""
    return provenance_response(
        call, provenance_for_operator(reader, call.caller, doc_id, query.filter(usual=MOST_ENTRIES))
    )
