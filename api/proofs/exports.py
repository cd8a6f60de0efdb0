from collections.abc import Callable
from functools import partial
from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Content
from attestary.api.proofs.wire import WITH_PICTURES, ProofReference, file_response, reference
from attestary.commands.context import Context
from attestary.commands.proofs import checks
from attestary.commands.proofs.downloads import FileWithProof, download_export
from attestary.commands.proofs.exports import ExportOptions, Format, export_document
from attestary.commands.proofs.limits import EXPORTING
from attestary.commands.proofs.spot_checks import checked_exports
from attestary.domain.hashes import labelled
from attestary.domain.proofs.checks import Status
from attestary.domain.proofs.proof import Json
from attestary.projections.proofs.artifacts import Standing

route = Routes(DOCUMENTS, "Export and import")


class ExportRequest(ExportOptions):
    html: Annotated[str, Meta(min_length=1)]


class ExportedFile(Struct):
    filename: str
    bytes: int
    path: str
    hash: str


class DocxExport(Struct, rename="camel"):
    doc_id: str
    file: ExportedFile
    proof: ProofReference
    ok: bool = True


class ExportProof(Struct, rename="camel"):
    id: int
    artifact_id: str
    action: str
    actor: str
    timestamp: str
    input: Json
    output: Json
    runtime: Json


class ListedExport(Struct, rename="camel"):
    id: int
    kind: str
    ts: str
    hash: str
    pdf_hash: str | None
    size: int
    verified: bool
    verification_status: Status
    file_name: str
    proof: ExportProof


class ExportVerified(Struct):
    hash: str
    verified: bool = True


@route("POST /docs/{id}/export/pdf", allow=account_holder, limit=EXPORTING, body_limit=WITH_PICTURES)
def export_pdf(call: Call, doc_id: str, body: ExportRequest) -> Content:
    """The file. X-Proof-Id names its proof."""
    return call.run(_exporting(call, doc_id, "pdf", body), reply=partial(file_response, call))


@route("POST /docs/{id}/export/docx", allow=account_holder, limit=EXPORTING, body_limit=WITH_PICTURES)
def export_docx(call: Call, doc_id: str, body: ExportRequest) -> DocxExport:
    """Exports a document as a Word file, and says where to download it."""
    return call.run(_exporting(call, doc_id, "docx", body), reply=_docx_response)


@route("GET /docs/{id}/exports", allow=account_holder)
def list_exports(call: Call, doc_id: str) -> list[ListedExport]:
    """Newest first."""
    return call.run(
        lambda context: checked_exports(context, doc_id, files=call.services.files),
        reply=lambda found: [_export_response(one, account_id) for one, account_id in found],
    )


@route("GET /docs/{id}/exports/pdf/{filename}", allow=account_holder)
def download_pdf_export(call: Call, doc_id: str, filename: str) -> Content:
    """A PDF that was exported before."""
    return _download(call, doc_id, "pdf", filename)


@route("GET /docs/{id}/exports/docx/{filename}", allow=account_holder)
def download_docx_export(call: Call, doc_id: str, filename: str) -> Content:
    """A Word file that was exported before."""
    return _download(call, doc_id, "docx", filename)


@route("POST /docs/{id}/exports/{proofId}/verify", allow=account_holder)
def verify_export(call: Call, doc_id: str, proof_id: str) -> ExportVerified:
    """Hashes the stored file and the proof's event again. If either was changed or is gone, it is a 400."""
    services = call.services
    return call.run(
        lambda context: checks.verify_export(context, doc_id, proof_id, files=services.files, metrics=services.metrics),
        reply=lambda row: ExportVerified(hash=labelled(row.sha256)),
    )


def _exporting(call: Call, doc_id: str, kind: Format, body: ExportRequest) -> Callable[[Context], FileWithProof]:
    services = call.services
    return lambda context: export_document(
        context,
        doc_id,
        kind=kind,
        html=body.html,
        options=body,
        converter=services.converter,
        files=services.files,
        metrics=services.metrics,
    )


def _download(call: Call, doc_id: str, kind: Format, filename: str) -> Content:
    return call.run(
        lambda context: download_export(context, doc_id, kind=kind, filename=filename, files=call.services.files),
        reply=partial(file_response, call),
    )


def _docx_response(export: FileWithProof) -> DocxExport:
    row = export.proof
    return DocxExport(
        doc_id=row.doc_id,
        file=ExportedFile(filename=row.filename, bytes=len(export.data), path=row.path, hash=labelled(row.sha256)),
        proof=reference(row),
    )


def _export_response(one: Standing, account_id: str) -> ListedExport:
    row, status, file_hash = one.proof, one.check.status, labelled(one.proof.sha256)
    proof = ExportProof(
        id=row.id,
        artifact_id=row.doc_id,
        action=row.action,
        actor=account_id,
        timestamp=row.time,
        input=row.facts["input"] | {"htmlHash": labelled(row.input_sha256)},
        output=row.facts["output"] | {"hash": file_hash},
        runtime={"elapsedMs": row.elapsed_ms},
    )
    return ListedExport(
        id=row.id,
        kind=row.short_action,
        ts=row.time,
        hash=file_hash,
        pdf_hash=file_hash if row.short_action == "pdf" else None,
        size=row.facts["output"]["bytes"],
        verified=status == "pass",
        verification_status=status,
        file_name=row.filename,
        proof=proof,
    )
