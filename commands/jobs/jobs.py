"""Queueing jobs, and changing those that wait or are over."""

from contextlib import suppress
from datetime import timedelta
from pathlib import PurePosixPath

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from attestary.commands.context import Context
from attestary.commands.documents.access import document_as
from attestary.commands.documents.documents import create_document
from attestary.commands.files.keeping import keep_file
from attestary.commands.ports.files import Files
from attestary.commands.ports.limits import RateLimits
from attestary.commands.ports.work import Work
from attestary.commands.proofs.limits import COMPOSITIONS, EXPORTING, IMPORTING
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.access import DocRole
from attestary.domain.errors import Forbidden, Invalid, NotFound
from attestary.domain.ids import new_id
from attestary.domain.jobs.job import Job, JobQueued, JobRequest, JobType, Requester
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.file_names import plain_name, title_from
from attestary.domain.proofs.proof import Json
from attestary.domain.times import shifted
from attestary.projections.documents.access import require_document
from attestary.projections.jobs.jobs import JobRow
from attestary.projections.jobs.lists import own_finished_jobs, readable_job
from attestary.projections.proofs.artifacts import readable_artifact

_LIMITS = {"export:pdf": EXPORTING, "export:docx": EXPORTING, "import:file": IMPORTING, "verify:compose": COMPOSITIONS}


class _SentUpload(Struct):
    filename: str
    data: bytes


class StoredUpload(Struct, rename="camel"):
    """The file of an `import:file` job goes to the file store when the job is queued, and never into an event."""

    filename: str = ""
    file_id: str = ""


def role_for(job_type: JobType) -> DocRole:
    return "viewer" if job_type == "verify:export" else "editor"


def create_job(
    context: Context, request: JobRequest, *, delay_ms: int, workspace_id: str, files: Files, limits: RateLimits
) -> JobRow:
    """An import that names no document gets a new one, in that workspace."""
    request = replace(request, doc_id=_document_of(context.reader, context.caller, request))
    if limit := _LIMITS.get(request.type):
        limits.spend(limit)
    if request.type != "import:file" or "data" not in request.payload:
        return context.commit(lambda work: _queue(work, request, delay_ms))
    sent = _upload_in(request.payload)
    filename = plain_name(sent.filename)
    with files.staged(sent.data) as file:

        def step(work: Work) -> JobRow:
            doc_id = request.doc_id or create_document(work, workspace_id, title_from(PurePosixPath(filename).stem))
            keep_file(work, doc_id, file)
            payload = msgspec.to_builtins(StoredUpload(filename, file.id))
            return _queue(work, replace(request, doc_id=doc_id, payload=payload), delay_ms)

        return context.commit(step)


def queue_verification(work: Work, artifact_id: int) -> str:
    """Gives the job's id."""
    row = readable_artifact(work, work.caller.account_id, artifact_id).proof
    return _queue(work, JobRequest("verify:export", row.doc_id, {"artifactId": row.id})).id


def cancel_job(work: Work, job_id: str) -> None:
    job_to_change(work, readable_job(work, work.caller, job_id)).cancel()


def retry_job(context: Context, job_id: str, *, limits: RateLimits) -> None:
    caller = context.caller
    row = readable_job(context.reader, caller, job_id)
    if caller.kind == "agent" and row.requester.caller.actor != caller.actor:
        # A job acts in its requester's name, so no rollback of the agent would find what it did.
        raise Forbidden("not_your_job", "An agent can retry only the jobs that it queued.")
    if row.status == "failed" and (limit := _LIMITS.get(row.type)):
        limits.spend(limit)
    context.commit(lambda work: job_to_change(work, row).retry())


def clear_finished_jobs(work: Work, *, workspace_id: str, older_than_days: float) -> int:
    """Takes the caller's own off the lists, and gives their number."""
    before = shifted(work.now, -timedelta(days=older_than_days))
    rows = own_finished_jobs(work, work.caller, workspace_id=workspace_id, before=before)
    return sum(work.load(Job, row.trail, row.id).clear() for row in rows)


def job_to_change(work: Work, row: JobRow) -> Job:
    """One's own, or any in a document that one may edit."""
    if row.requester.account_id != work.caller.account_id:
        document_as(work, row.trail, "editor", hidden=True)
    return work.load(Job, row.trail, row.id)


def _queue(work: Work, request: JobRequest, delay_ms: int = 0) -> JobRow:
    caller, job_id = work.caller, f"job_{new_id().replace('-', '')}"
    if request.doc_id:
        document_as(work, request.doc_id, role_for(request.type), hidden=True)
    due = shifted(work.now, timedelta(milliseconds=delay_ms))
    queued = JobQueued(request, Requester(caller.kind, caller.id, caller.account_id), due)
    work.load(Job, request.doc_id or caller.account_id, job_id).record(queued)
    return readable_job(work, caller, job_id)


def _document_of(reader: Reader, caller: Caller, request: JobRequest) -> str:
    """It may be named beside the payload, in it, or by one of its artifacts."""
    doc_id, artifact_id = request.doc_id or request.payload.get("docId"), request.payload.get("artifactId")
    if not doc_id and isinstance(artifact_id, int) and 0 < artifact_id < 2**53:
        with suppress(NotFound):
            doc_id = readable_artifact(reader, caller.account_id, artifact_id).proof.doc_id
    if doc_id:
        return require_document(reader, caller, str(doc_id), role_for(request.type), hidden=True).id
    if request.type.startswith("export:"):
        raise Invalid("document_required", "An export needs `docId`.")
    return ""


def _upload_in(payload: Json) -> _SentUpload:
    try:
        return msgspec.convert(payload, _SentUpload)
    except msgspec.ValidationError as error:
        raise Invalid("invalid_payload", f"The payload needs `filename`, and `data` in base64: {error}.") from None
