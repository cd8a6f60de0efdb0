"""The use case behind each type of job, and the `result` that the job gets from it."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, NamedTuple

from msgspec import Meta, Struct

from attestary.commands.jobs.attempt import Attempt
from attestary.commands.jobs.jobs import StoredUpload
from attestary.commands.ports.ai import Models
from attestary.commands.ports.conversion import Converter
from attestary.commands.ports.files import Files
from attestary.commands.ports.metrics import Metrics
from attestary.commands.proofs.checks import Verification, delete_orphans, rerun_composition, verify_artifacts
from attestary.commands.proofs.exports import ExportOptions, Format, export_document
from attestary.commands.proofs.imports import Destination, import_stored_file
from attestary.domain.errors import Invalid
from attestary.domain.hashes import labelled
from attestary.domain.jobs.job import JobType
from attestary.domain.proofs.checks import FAULTS, ModelRerun, status_of
from attestary.domain.proofs.proof import Json


class JobPorts(NamedTuple):
    converter: Converter
    files: Files
    metrics: Metrics
    models: Models
    destination: Destination  # Of imports.


class _ExportPayload(ExportOptions):
    html: str | None = None


class _VerifyPayload(Struct, rename="camel"):
    artifact_id: Annotated[int, Meta(ge=0, le=2**53)] | None = None


def _export(attempt: Attempt, ports: JobPorts, *, kind: Format) -> None:
    payload, doc_id = attempt.payload(_ExportPayload), attempt.document()
    attempt.run(
        lambda context: export_document(
            context,
            doc_id,
            kind=kind,
            html=payload.html,
            options=payload,
            converter=ports.converter,
            files=ports.files,
            metrics=ports.metrics,
        ),
        result=lambda export: {
            "path": export.proof.path,
            "filename": export.proof.filename,
            "hash": labelled(export.proof.sha256),
            "size": len(export.data),
            "proofId": export.proof.id,
        },
    )


def _import(attempt: Attempt, ports: JobPorts) -> None:
    upload, doc_id = attempt.payload(StoredUpload), attempt.document()
    if not upload.file_id:
        raise Invalid("invalid_payload", "The payload needs `filename`, and the file in base64 as `data`.")
    attempt.run(
        lambda context: import_stored_file(
            context,
            doc_id,
            filename=upload.filename,
            file_id=upload.file_id,
            destination=ports.destination,
            converter=ports.converter,
            files=ports.files,
        ),
        result=lambda done: {
            "docId": doc_id,
            "imported": True,
            "proofId": done.proof.id,
            "meta": done.proof.facts["output"],
        },
    )


def _verify(attempt: Attempt, ports: JobPorts) -> None:
    doc_id, artifact_id = attempt.document(), attempt.payload(_VerifyPayload).artifact_id
    attempt.run(
        lambda context: verify_artifacts(context, doc_id, artifact_id, files=ports.files, metrics=ports.metrics),
        result=_verification_result,
    )


def _rerun(attempt: Attempt, ports: JobPorts) -> None:
    doc_id, artifact_id = attempt.document(), attempt.payload(_VerifyPayload).artifact_id
    attempt.run(
        lambda context: rerun_composition(context, doc_id, artifact_id, files=ports.files, models=ports.models),
        result=_verification_result,
    )


def _clean_up(attempt: Attempt, ports: JobPorts) -> None:
    doc_id = attempt.document() if attempt.request.doc_id else None
    attempt.run(
        lambda context: delete_orphans(context, doc_id, files=ports.files),
        result=lambda deleted: {"deleted": len(deleted), "artifactIds": deleted},
    )


def _verification_result(found: Verification | ModelRerun) -> Json:
    if isinstance(found, ModelRerun):
        return {"status": found.outcome, "artifactId": found.proof_id}
    failures = [{"id": proof_id, "error": FAULTS[fault][0]} for proof_id, fault in found.faults.items() if fault]
    return {
        "status": status_of(found.first_fault),
        "verified": not failures,
        "checked": len(found.faults),
        "failures": failures,
    }


JOB_TYPES: dict[JobType, Callable[[Attempt, JobPorts], None]] = {
    "export:pdf": partial(_export, kind="pdf"),
    "export:docx": partial(_export, kind="docx"),
    "import:file": _import,
    "verify:export": _verify,
    "verify:compose": _rerun,
    "cleanup:orphan": _clean_up,
}
