"""What each type of job does. Each ends in `finish`, so that its effect and its completion are one change."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import msgspec
from msgspec import Struct

from attestary.api.documents.wire import Count
from attestary.api.jobs.uploads import StoredUpload
from attestary.api.proofs.exporting import ExportOptions, Format, exported
from attestary.api.proofs.importing import converted
from attestary.api.proofs.verifying import count_run, fault_of, faults_of, intact_proof
from attestary.api.proofs.wire import stored_bytes
from attestary.api.services import Services
from attestary.commands.documents.access import document_as
from attestary.commands.jobs.jobs import role_for
from attestary.commands.ports.ai import Prompt
from attestary.commands.ports.work import Work
from attestary.commands.proofs.checks import record_check
from attestary.commands.proofs.proofs import delete_artifact
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.access import RANK
from attestary.domain.documents.items import missing
from attestary.domain.errors import Invalid
from attestary.domain.hashes import labelled
from attestary.domain.jobs.job import Job, JobType, Order
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.checks import FAULTS, Checks, Fault, ModelRerun, status_of
from attestary.domain.proofs.proof import Json
from attestary.projections.documents.access import Access
from attestary.projections.files.files import sealed_file
from attestary.projections.jobs.jobs import JobRow
from attestary.projections.proofs.artifacts import Standing, readable_artifact, standings

T = TypeVar("T")


class ExportPayload(ExportOptions):
    html: str | None = None


class VerifyPayload(Struct, rename="camel"):
    artifact_id: Count | None = None


@dataclass(frozen=True)
class Task:
    services: Services
    row: JobRow
    order: Order
    lease: str

    @property
    def caller(self) -> Caller:
        return self.row.requester.caller

    def payload(self, kind: type[T]) -> T:
        try:
            return msgspec.convert(self.order.payload, kind, strict=False)
        except msgspec.ValidationError as error:
            raise Invalid("invalid_payload", f"The payload is not valid for {self.order.type}: {error}.") from None

    def require_document(self) -> str:
        """The job's document, if the requester still has the role that queueing it took."""
        account_id, doc_id, needed = self.caller.account_id, self.order.doc_id, role_for(self.order.type)
        if not doc_id:
            raise Invalid("invalid_payload", "The job names no document or artifact that you may read.")
        return self.services.store.read(lambda reader: Access(reader, account_id).require(doc_id, needed, True)).id

    def finish(self, effect: Callable[[Work], Json]) -> None:
        def step(work: Work) -> None:
            work.load(Job, self.row.trail, self.row.id).complete(self.lease, effect(work))

        self.services.store.change(self.caller, step)


def _export(kind: Format, task: Task) -> None:
    payload = task.payload(ExportPayload)
    with exported(task.services, task.caller, task.require_document(), kind, payload.html, payload) as (data, keep):

        def effect(work: Work) -> Json:
            row = keep(work)
            file = {"path": row.path, "filename": row.filename, "hash": labelled(row.sha256), "size": len(data)}
            return file | {"proofId": row.id}

        task.finish(effect)


def _import(task: Task) -> None:
    services, upload, doc_id = task.services, task.payload(StoredUpload), task.require_document()
    if not upload.file_id:
        raise Invalid("invalid_payload", "The payload needs `filename`, and the file in base64 as `data`.")
    with converted(services, doc_id, stored_bytes(services, doc_id, upload.file_id), upload.filename) as conversion:

        def effect(work: Work) -> Json:
            row = conversion.fill(work, sealed_file(work, doc_id, upload.file_id))
            return {"docId": doc_id, "imported": True, "proofId": row.id, "meta": row.facts["output"]}

        task.finish(effect)


def _verify(task: Task) -> None:
    """One artifact, or all of the document's."""
    doc_id = task.require_document()
    faults = faults_of(task.services, _artifacts(task, doc_id))
    count_run(task.services, any(faults.values()))
    task.finish(partial(_record_faults, doc_id, faults))


def _rerun(task: Task) -> None:
    """One composition, or the document's latest."""
    services, doc_id = task.services, task.require_document()
    row = next((one.proof for one in _artifacts(task, doc_id) if one.proof.is_compose), None)
    if row is None:
        raise Invalid("not_a_composition", "There is no proof of ai:compose to run again.")
    if fault := fault_of(services, row):
        task.finish(partial(_record_faults, doc_id, {row.id: fault}))
        return
    deed = intact_proof(services, row).deed
    call = deed.call
    assert call
    model = call.requested_model or call.model
    again = services.models.complete(
        Prompt(call.system, call.user, call.max_tokens, None, call.seed, call.temperature, call.provider, model)
    )
    rerun = ModelRerun(row.id, "pass" if again.text == deed.output["text"] else "drift", again.model, again.text)

    def effect(work: Work) -> Json:
        document_as(work, doc_id, "editor", hidden=True)
        record_check(work, doc_id, {row.id: None})
        work.load(Checks, doc_id).record(rerun)
        return {"status": rerun.outcome, "artifactId": row.id}

    task.finish(effect)


def _clean_up(task: Task) -> None:
    """Deletes the artifacts whose file is gone, in one document or all that the requester may edit."""
    services, account_id = task.services, task.caller.account_id

    def editable(reader: Reader) -> list[str]:
        access = Access(reader, account_id)
        return [row.id for row in access.documents() if RANK[access.role(row)] >= RANK["editor"]]

    doc_ids = [task.require_document()] if task.order.doc_id else services.store.read(editable)
    rows = [one.proof for one in services.store.read(partial(standings, doc_ids=doc_ids)) if one.proof.file]
    orphans = [row for row in rows if fault_of(services, row) == "file_missing"]

    def effect(work: Work) -> Json:
        for row in orphans:
            delete_artifact(work, row.doc_id, row.id)
            record_check(work, row.doc_id, {row.id: "file_missing"})
        return {"deleted": len(orphans), "artifactIds": [row.id for row in orphans]}

    task.finish(effect)


def _artifacts(task: Task, doc_id: str) -> list[Standing]:
    read, artifact_id = task.services.store.read, task.payload(VerifyPayload).artifact_id
    if artifact_id is None:
        return read(partial(standings, doc_ids=[doc_id]))
    found = read(partial(readable_artifact, account_id=task.caller.account_id, artifact_id=artifact_id))
    if found.proof.doc_id != doc_id:
        raise missing("artifact")
    return [found]


def _record_faults(doc_id: str, faults: dict[int, Fault | None], work: Work) -> Json:
    record_check(work, doc_id, faults)
    failures = [{"id": proof_id, "error": FAULTS[fault][0]} for proof_id, fault in faults.items() if fault]
    status = status_of(next(filter(None, faults.values()), None))
    return {"status": status, "verified": not failures, "checked": len(faults), "failures": failures}


TASKS: dict[JobType, Callable[[Task], None]] = {
    "export:pdf": partial(_export, "pdf"),
    "export:docx": partial(_export, "docx"),
    "import:file": _import,
    "verify:export": _verify,
    "verify:compose": _rerun,
    "cleanup:orphan": _clean_up,
}
