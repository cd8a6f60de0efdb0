import msgspec

from attestary.commands.documents.access import document_as
from attestary.commands.ports.work import Work
from attestary.domain.documents.items import missing
from attestary.domain.proofs.artifact import Artifact
from attestary.domain.proofs.proof import Json, Proof, ProofRecord, ProofRecorded
from attestary.domain.proofs.provenance import ActionReported, ModelFailed, Provenance
from attestary.domain.texts import one_line
from attestary.projections.proofs.artifacts import readable_artifact
from attestary.projections.proofs.proofs import ProofRow, proof_in


def record_proof(work: Work, doc_id: str, record: ProofRecord) -> ProofRow:
    document_as(work, doc_id, "editor", hidden=True)
    proof_id = work.next_number()
    # The packet is hashed from this event now, and from its stored form ever after. The two must not differ.
    as_stored = msgspec.json.decode(msgspec.json.encode(record), type=ProofRecord)
    work.load(Proof, doc_id, str(proof_id)).record(ProofRecorded(proof_id, as_stored))
    return proof_in(work, doc_id, proof_id)


def report_action(work: Work, doc_id: str, action: str, preview: str | None, details: Json | None) -> str:
    """Gives its time."""
    document_as(work, doc_id, "viewer" if action == "tts:read_aloud" else "editor", hidden=True)
    reported = ActionReported(one_line(action, "`action`", 100), preview, details)
    work.load(Provenance, doc_id).record(reported)
    return reported.header.time


def record_model_failure(work: Work, doc_id: str, failure: ModelFailed) -> None:
    document_as(work, doc_id, "editor", hidden=True)
    work.load(Provenance, doc_id).record(failure)


def delete_artifact(work: Work, artifact_id: int) -> None:
    doc_id = readable_artifact(work, work.caller.account_id, artifact_id).proof.doc_id
    document_as(work, doc_id, "editor", hidden=True)
    artifact = work.load(Artifact, doc_id, str(artifact_id))
    if artifact.is_deleted:
        raise missing("artifact")
    artifact.delete()
