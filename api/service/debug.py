"""A look into the store, for operators."""

from collections import Counter

from msgspec import Struct
from msgspec.structs import replace

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import operator
from attestary.api.proofs.provenance import MOST_ENTRIES, ProvenanceEntry, ProvenanceQuery, entries
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import Access
from attestary.projections.proofs.proofs import proofs

route = Routes(DOCUMENTS, "Service")


class StoreStats(Struct):
    engine: str
    rows: dict[str, int]  # By read model.


class ProofCount(Struct, rename="camel"):
    doc_id: str
    proofs: int


@route("GET /__debug/sqlite", allow=operator)
def get_store_stats(call: Call) -> StoreStats:
    """On PostgreSQL too."""
    models = [model for area in call.services.areas for model in area.read_models]
    rows = call.read(lambda reader: {model.name: reader.count(model, {}) for model in models})
    return StoreStats("postgresql" if call.services.settings.database_url else "sqlite", rows)


@route("GET /__debug/docIds", allow=operator)
def count_proofs_by_document(call: Call) -> list[ProofCount]:
    counts = Counter(row.doc_id for row in call.read(lambda reader: reader.find(proofs, {})))
    return [ProofCount(*pair) for pair in counts.most_common()]


@route("GET /__debug/doc/{id}/provRaw", allow=operator)
def get_raw_provenance(call: Call, doc_id: str, query: ProvenanceQuery) -> list[ProvenanceEntry]:
    """Of any document. `details` may hold its words, so an operator who may not read it does not get them."""

    def read(reader: Reader) -> list[ProvenanceEntry]:
        found = entries(reader, [doc_id], query, MOST_ENTRIES)
        is_readable = Access(reader, call.caller.account_id).readable(doc_id)
        return found if is_readable else [replace(entry, details=None) for entry in found]

    return call.read(read)
