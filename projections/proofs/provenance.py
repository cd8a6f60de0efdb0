from msgspec import Struct

from attestary.domain.documents.events import DocumentCreated, DocumentRenamed, DocumentRestored, DocumentTrashed
from attestary.domain.documents.images import ImageDeleted
from attestary.domain.hashes import digest, labelled
from attestary.domain.log.read_model import Rows, read_model
from attestary.domain.proofs.proof import Json, ProofRecorded
from attestary.domain.proofs.provenance import ActionReported, ModelFailed
from attestary.domain.times import unix_microseconds
from attestary.projections.proofs.proofs import facts_of

Noteworthy = (
    DocumentCreated
    | DocumentRenamed
    | DocumentTrashed
    | DocumentRestored
    | ImageDeleted
    | ProofRecorded
    | ActionReported
)


class ProvenanceRow(Struct, frozen=True):
    id: int  # Its time in microseconds, which rises strictly within a trail.
    doc_id: str
    action: str
    actor: str
    change: str
    details: Json | None
    is_reported: bool


class FailureRow(Struct, frozen=True):
    doc_id: str
    provider: str
    model: str
    time: str


@read_model(ProvenanceRow, ("doc_id", "id", "action"))
def provenance_entries(rows: Rows[ProvenanceRow], event: Noteworthy) -> None:
    header, (action, details) = event.header, _described(event)
    number, is_reported = unix_microseconds(header.time), isinstance(event, ActionReported)
    row = ProvenanceRow(number, header.trail, action, header.actor, header.change, details, is_reported)
    rows.put(row, str(header.version))


@read_model(FailureRow, ("doc_id",))
def model_failures(rows: Rows[FailureRow], event: ModelFailed) -> None:
    header = event.header
    rows.put(FailureRow(header.trail, event.provider, event.model, header.time), str(header.version))


def _described(event: Noteworthy) -> tuple[str, Json | None]:
    match event:
        case ProofRecorded(proof_id, deed):
            details = facts_of(deed) | {"proofId": proof_id, "proofHash": labelled(digest(event.packet()))}
            if deed.call:
                details |= {"provider": deed.call.provider, "model": deed.call.model}
            return deed.action, details
        case ActionReported():
            return event.action, (
                {"preview": event.preview} | (event.details or {})
            ) if event.preview else event.details
        case DocumentRenamed():
            return "rename", {"title": event.title}
        case ImageDeleted():
            return "image:delete", {"filename": event.key}
        case DocumentCreated():
            return "create", None
    return "delete" if isinstance(event, DocumentTrashed) else "restore", None
