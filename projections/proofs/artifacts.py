"""Proofs, each with what its last check found."""

from collections.abc import Collection, Sequence

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.items import missing
from attestary.domain.errors import NotFound
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.proofs.artifact import Artifact, ArtifactDeleted, ArtifactRestored
from attestary.domain.proofs.checks import Checks, Fault, ModelRerun, ProofsChecked, Status, status_of
from attestary.projections.documents.access import Access, readable_ids, require_document
from attestary.projections.proofs.proofs import ProofRow, proofs, proofs_of_file


class CheckRow(Struct, frozen=True):
    proof_id: int
    status: Status = "pending"
    fault: Fault | None = None
    checked_at: str = ""
    rerun: str = ""  # "pass" or "drift", once the model has been asked again.
    rerun_at: str = ""


class DeletionRow(Struct, frozen=True):
    doc_id: str
    proof_id: int


class Standing(Struct, frozen=True):
    proof: ProofRow
    check: CheckRow
    is_deleted: bool

    @property
    def has_drifted(self) -> bool:
        return self.check.rerun == "drift"

    def found(self, fault: Fault | None) -> "Standing":
        return replace(self, check=replace(self.check, status=status_of(fault), fault=fault))


@read_model(CheckRow)
def proof_checks(rows: Rows[CheckRow], event: ProofsChecked | ModelRerun) -> None:
    def note(proof_id: int, **changes: object) -> None:
        rows.put(replace(rows.get(str(proof_id)) or CheckRow(proof_id), **changes), str(proof_id))

    time = event.header.time
    if isinstance(event, ModelRerun):
        note(event.proof_id, rerun=event.outcome, rerun_at=time)
        return
    for proof_id in event.passed:
        note(proof_id, status="pass", fault=None, checked_at=time)
    for damage in event.damaged:
        note(damage.proof_id, status=status_of(damage.fault), fault=damage.fault, checked_at=time)


@read_model(DeletionRow, ("doc_id",))
def deleted_artifacts(rows: Rows[DeletionRow], event: ArtifactDeleted | ArtifactRestored) -> None:
    if isinstance(event, ArtifactDeleted):
        rows.put(DeletionRow(event.header.trail, int(event.key)))
    else:
        rows.delete()


def standings(reader: Reader, doc_ids: Collection[str], deleted_too: bool = False) -> list[Standing]:
    """Newest first."""
    checks = {row.proof_id: row for row in reader.find(proof_checks, {"stream IN": list(map(Checks.stream, doc_ids))})}
    deleted = {row.proof_id for row in reader.find(deleted_artifacts, {"doc_id IN": doc_ids})}
    return [
        Standing(row, checks.get(row.id) or CheckRow(row.id), row.id in deleted)
        for row in reader.find(proofs, {"doc_id IN": doc_ids}, "id DESC")
        if deleted_too or row.id not in deleted
    ]


def readable_artifact(reader: Reader, account_id: str, artifact_id: int) -> Standing:
    for row in reader.find(proofs, {"id": artifact_id}):
        is_deleted = reader.get(deleted_artifacts, Artifact.stream(row.doc_id, str(row.id)))
        if not is_deleted and Access(reader, account_id).readable(row.doc_id):
            check = reader.get(proof_checks, Checks.stream(row.doc_id), str(row.id))
            return Standing(row, check or CheckRow(row.id), False)
    raise missing("artifact")


def document_artifacts(reader: Reader, caller: Caller, doc_id: str) -> list[Standing]:
    require_document(reader, caller, doc_id, hidden=True)
    return standings(reader, [doc_id])


def readable_artifacts(reader: Reader, caller: Caller, workspace_id: str, doc_id: str | None = None) -> list[Standing]:
    return standings(reader, readable_ids(reader, caller, workspace_id, doc_id))


def artifacts_in(reader: Reader, caller: Caller, doc_id: str, artifact_id: int | None) -> list[Standing]:
    """That one, or with no id all of the document's."""
    if artifact_id is None:
        return document_artifacts(reader, caller, doc_id)
    found = readable_artifact(reader, caller.account_id, artifact_id)
    if found.proof.doc_id != doc_id:
        raise missing("artifact")
    return [found]


def export_named(reader: Reader, caller: Caller, doc_id: str, *, kind: str, filename: str) -> ProofRow:
    require_document(reader, caller, doc_id, hidden=True)
    for row in proofs_of_file(reader, doc_id, filename):
        if row.action == f"export:{kind}":
            return readable_artifact(reader, caller.account_id, row.id).proof
    raise missing("export")


def last_import(reader: Reader, caller: Caller, doc_id: str) -> ProofRow:
    for one in document_artifacts(reader, caller, doc_id):
        if one.proof.action.startswith("import:"):
            return one.proof
    raise NotFound("import_not_found", "This document was not imported.")


def count_passed(found: Sequence[Standing]) -> int:
    return sum(one.check.status == "pass" for one in found)
