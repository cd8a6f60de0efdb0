from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.documents.wire import read_as
from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.rate_limits import Limit
from attestary.api.http.replies import Content, attachment
from attestary.api.media_types import media_type_of
from attestary.api.proofs.exporting import ExportOptions, Format, exported
from attestary.api.proofs.verifying import count_run, fault_of, spot_checked
from attestary.api.proofs.wire import ProofReference, proof_headers, reference, stored_bytes
from attestary.commands.ports.work import Work
from attestary.commands.proofs.checks import record_check
from attestary.domain.documents.items import missing
from attestary.domain.errors import Invalid
from attestary.domain.hashes import labelled
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.checks import FAULTS, Status
from attestary.domain.proofs.proof import Json
from attestary.projections.proofs.artifacts import Standing, readable_artifact
from attestary.projections.proofs.proofs import ProofRow, proof_in, proofs
from attestary.projections.trails.actors import account_behind

EXPORTING = Limit("exports", 600, 600)
WITH_PICTURES = BodyLimit(25 * MEGABYTE, "The request body is over the limit of 25 MB.")

route = Routes(DOCUMENTS, "Export and import")


class ExportOrder(ExportOptions):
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
def export_pdf(call: Call, doc_id: str, body: ExportOrder) -> Content:
    """The file. X-Proof-Id names its proof."""
    with exported(call.services, call.caller, doc_id, "pdf", body.html, body) as (data, keep):
        return call.commit(lambda work: _served(call, keep(work), data))


@route("POST /docs/{id}/export/docx", allow=account_holder, limit=EXPORTING, body_limit=WITH_PICTURES)
def export_docx(call: Call, doc_id: str, body: ExportOrder) -> DocxExport:
    with exported(call.services, call.caller, doc_id, "docx", body.html, body) as (data, keep):

        def step(work: Work) -> DocxExport:
            row = keep(work)
            return DocxExport(
                doc_id, ExportedFile(row.filename, len(data), row.path, labelled(row.sha256)), reference(row)
            )

        return call.commit(step)


@route("GET /docs/{id}/exports", allow=account_holder)
def list_exports(call: Call, doc_id: str) -> list[ListedExport]:
    """Newest first."""
    read_as(call, doc_id, "viewer", lambda _: None, hidden=True)
    found = [one for one in spot_checked(call.services, [doc_id]) if one.proof.is_export]
    return call.read(lambda reader: [_listed(reader, one) for one in found])


@route("GET /docs/{id}/exports/pdf/{filename}", allow=account_holder)
def download_pdf_export(call: Call, doc_id: str, filename: str) -> Content:
    return _download(call, doc_id, "pdf", filename)


@route("GET /docs/{id}/exports/docx/{filename}", allow=account_holder)
def download_docx_export(call: Call, doc_id: str, filename: str) -> Content:
    return _download(call, doc_id, "docx", filename)


@route("POST /docs/{id}/exports/{proofId}/verify", allow=account_holder)
def verify_export(call: Call, doc_id: str, proof_id: str) -> ExportVerified:
    """Hashes the stored file and the proof's event again. If either was changed or is gone, it is a 400."""
    row = read_as(call, doc_id, "viewer", lambda reader: proof_in(reader, doc_id, proof_id), hidden=True)
    fault = fault_of(call.services, row)
    count_run(call.services, fault is not None)

    def record(work: Work) -> ExportVerified:
        record_check(work, doc_id, {row.id: fault})
        return ExportVerified(labelled(row.sha256))

    if fault is None:
        return call.commit(record)
    call.services.store.change(call.caller, record)
    error, message = FAULTS[fault]
    raise Invalid(fault, message, verified=False, error=error, fault=fault)


def _download(call: Call, doc_id: str, kind: Format, filename: str) -> Content:
    def find(reader: Reader) -> ProofRow:
        for row in reader.find(proofs, {"doc_id": doc_id, "filename": filename}):
            if row.action == f"export:{kind}":
                return readable_artifact(reader, call.caller.account_id, row.id).proof
        raise missing("export")

    row = read_as(call, doc_id, "viewer", find, hidden=True)
    assert row.file
    return _served(call, row, stored_bytes(call.services, doc_id, row.file.id))


def _served(call: Call, row: ProofRow, data: bytes) -> Content:
    call.headers |= {"content-disposition": attachment(row.filename), **proof_headers(row)}
    return Content(data, media_type_of(row.short_action))


def _listed(reader: Reader, one: Standing) -> ListedExport:
    row, status, file_hash = one.proof, one.check.status, labelled(one.proof.sha256)
    given, made = (
        row.facts["input"] | {"htmlHash": labelled(row.input_sha256)},
        row.facts["output"] | {"hash": file_hash},
    )
    actor, runtime = account_behind(reader, row.actor), {"elapsedMs": row.elapsed_ms}
    proof = ExportProof(row.id, row.doc_id, row.action, actor, row.time, given, made, runtime)
    hashes = file_hash, file_hash if row.short_action == "pdf" else None
    return ListedExport(
        row.id, row.short_action, row.time, *hashes, made["bytes"], status == "pass", status, row.filename, proof
    )
