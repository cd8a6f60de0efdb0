"""Hashes a proof's stored event and its stored file again."""

from collections.abc import Sequence

from attestary.commands.ports.files import Damaged, Files
from attestary.domain.files.stored_file import FileStored, StoredFile
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.checks import Fault
from attestary.domain.proofs.proof import ProofRecorded, ProvenFile
from attestary.projections.proofs.artifacts import Standing
from attestary.projections.proofs.attested import attested, attested_proof
from attestary.projections.proofs.proofs import ProofRow


def fault_of(reader: Reader, files: Files, row: ProofRow) -> Fault | None:
    event, fault = attested_proof(reader, row)
    if isinstance(event, ProofRecorded) and event.deed.file:
        return _file_fault(reader, files, row.doc_id, event.deed.file)
    return fault


def faults_of(reader: Reader, files: Files, found: Sequence[Standing]) -> dict[int, Fault | None]:
    return {one.proof.id: fault_of(reader, files, one.proof) for one in found}


def _file_fault(reader: Reader, files: Files, doc_id: str, file: ProvenFile) -> Fault | None:
    event, fault = attested(reader, StoredFile.stream(doc_id, file.id))
    if not isinstance(event, FileStored) or event.sha256 != file.sha256:
        return fault or "event_altered"
    try:
        files.open(event.file)
    except Damaged as damage:
        return "file_missing" if damage.code == "file_missing" else "file_altered"
    return None
