from contextlib import suppress
from datetime import timedelta
from typing import Annotated, get_args

from msgspec import Meta, Struct

from attestary.api.documents.wire import Count, Id, Page, read_as
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.rate_limits import spend
from attestary.api.jobs.uploads import with_upload_kept
from attestary.api.jobs.wire import ShownJob, worded
from attestary.api.proofs.exports import EXPORTING, WITH_PICTURES
from attestary.api.proofs.imports import IMPORTING
from attestary.api.proofs.wire import readable_ids
from attestary.api.proofs.writing import COMPOSITIONS
from attestary.commands.jobs.jobs import job_to_change, queue_job, role_for
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.items import missing
from attestary.domain.errors import Forbidden, Invalid, NotFound
from attestary.domain.jobs.job import FINISHED, Job, JobStatus, JobType, Order
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.proof import Json
from attestary.domain.times import shifted
from attestary.projections.documents.access import Access
from attestary.projections.jobs.jobs import JobRow, jobs
from attestary.projections.proofs.artifacts import readable_artifact

MOST_JOBS = 1000
# A job draws on the same budget as the request that it stands for.
LIMITS = {"export:pdf": EXPORTING, "export:docx": EXPORTING, "import:file": IMPORTING, "verify:compose": COMPOSITIONS}

route = Routes(DOCUMENTS, "Jobs")


class JobOptions(Struct, rename="camel", frozen=True):
    priority: Annotated[int, Meta(ge=-1_000_000, le=1_000_000)] = 0  # The higher runs first.
    max_attempts: Annotated[int, Meta(ge=1, le=25)] = 3
    delay: Annotated[int, Meta(ge=0, le=366 * 86_400_000)] = 0  # In milliseconds.


class NewJob(Struct, rename="camel"):
    type: JobType
    payload: Json
    doc_id: Id | None = None
    options: JobOptions | None = None


class JobQuery(Page, rename="camel"):
    type: JobType | None = None
    status: JobStatus | None = None
    doc_id: str | None = None
    offset: Count = 0


class JobAge(Struct, rename="camel"):
    older_than_days: Annotated[float, Meta(ge=0, le=36_500)] | Annotated[int, Meta(ge=0, le=36_500)] = 7


class OneJob(Struct):
    job: ShownJob


class JobPage(Struct):
    jobs: list[ShownJob]
    count: int
    limit: int
    offset: int


class DocumentJobs(Struct, rename="camel"):
    doc_id: str
    jobs: list[ShownJob]
    count: int


class JobStats(Struct):
    stats: dict[str, int]
    total: int


class CancelledJob(Struct):
    id: str
    cancelled: bool = True


class RetriedJob(Struct):
    id: str
    retried: bool = True


class JobsCleanedUp(Struct, rename="camel"):
    deleted: int
    older_than_days: float


@route("GET /jobs", allow=account_holder)
def list_jobs(call: Call, query: JobQuery) -> JobPage:
    """Newest first: those of the documents that you may read, and your own that have no document."""
    filters, size = {"type": query.type, "status": query.status}, query.size(50, MOST_JOBS)
    where = call.read(lambda reader: _visible(call, reader, query.doc_id)) | {k: v for k, v in filters.items() if v}
    rows = call.read(lambda reader: reader.find(jobs, where, "created_at DESC", size, query.offset))
    return JobPage([worded(row) for row in rows], len(rows), size, query.offset)


@route("GET /jobs/stats", allow=account_holder)
def get_job_stats(call: Call) -> JobStats:
    where = call.read(lambda reader: _visible(call, reader))
    stats = call.read(lambda reader: {one: reader.count(jobs, where | {"status": one}) for one in get_args(JobStatus)})
    return JobStats(stats, sum(stats.values()))


@route("GET /jobs/{id}", allow=account_holder)
def get_job(reader: Reader, caller: Caller, job_id: str) -> OneJob:
    return OneJob(worded(_job(reader, caller, job_id)))


@route("GET /docs/{docId}/jobs", allow=account_holder)
def list_document_jobs(call: Call, doc_id: str) -> DocumentJobs:
    rows = read_as(call, doc_id, "viewer", lambda it: it.find(jobs, {"trail": doc_id}, "created_at DESC"), hidden=True)
    return DocumentJobs(doc_id, [worded(row) for row in rows], len(rows))


@route("POST /jobs", allow=account_holder, status=201, body_limit=WITH_PICTURES)
def create_job(call: Call, body: NewJob) -> OneJob:
    """docs/proofs.md gives each type's payload."""
    options, doc_id = body.options or JobOptions(), call.read(lambda reader: _document_of(reader, call.caller, body))
    if limit := LIMITS.get(body.type):
        spend(call, limit)
    with with_upload_kept(call, Order(body.type, doc_id, body.payload, options.priority, options.max_attempts)) as keep:
        return call.commit(lambda work: get_job(work, work.caller, queue_job(work, keep(work), options.delay)))


@route("DELETE /jobs/{id}", allow=account_holder)
def cancel_job(work: Work, job_id: str) -> CancelledJob:
    row = _job(work, work.caller, job_id)
    job_to_change(work, row.trail, row.id, row.requester).cancel()
    return CancelledJob(job_id)


@route("POST /jobs/{id}/retry", allow=account_holder)
def retry_job(call: Call, job_id: str) -> RetriedJob:
    row = call.read(lambda reader: _job(reader, call.caller, job_id))
    if call.caller.kind == "agent" and row.requester.caller.actor != call.caller.actor:
        # A job acts in its requester's name, so no rollback of the agent would find what it did.
        raise Forbidden("not_your_job", "An agent can retry only the jobs that it queued.")
    if row.status == "failed" and (limit := LIMITS.get(row.type)):
        spend(call, limit)

    def step(work: Work) -> RetriedJob:
        job_to_change(work, row.trail, row.id, row.requester).retry()
        return RetriedJob(job_id)

    return call.commit(step)


@route("POST /jobs/cleanup", allow=account_holder)
def clean_up_jobs(call: Call, work: Work, body: JobAge) -> JobsCleanedUp:
    """Takes your own finished jobs off the lists. Their events stay on the trail."""
    cutoff, found = shifted(work.now, -timedelta(days=body.older_than_days)), {"status IN": FINISHED}
    rows = [row for row in work.find(jobs, _visible(call, work) | found, "trail") if row.completed_at < cutoff]
    own = [row for row in rows if row.requester.account_id == work.caller.account_id]
    return JobsCleanedUp(sum(work.load(Job, row.trail, row.id).clear() for row in own), body.older_than_days)


def _visible(call: Call, reader: Reader, doc_id: str | None = None) -> Json:
    return {"trail IN": readable_ids(call, reader, doc_id) + ([] if doc_id else [call.caller.account_id])}


def _job(reader: Reader, caller: Caller, job_id: str) -> JobRow:
    for row in reader.find(jobs, {"id": job_id}):
        if row.trail == caller.account_id or Access(reader, caller.account_id).readable(row.trail):
            return row
    raise missing("job")


def _document_of(reader: Reader, caller: Caller, body: NewJob) -> str:
    doc_id, artifact_id = body.doc_id or body.payload.get("docId"), body.payload.get("artifactId")
    if not doc_id and isinstance(artifact_id, int) and 0 < artifact_id < 2**53:
        with suppress(NotFound):
            doc_id = readable_artifact(reader, caller.account_id, artifact_id).proof.doc_id
    if doc_id:
        return Access(reader, caller.account_id).require(str(doc_id), role_for(body.type), hidden=True).id
    if body.type.startswith("export:"):
        raise Invalid("document_required", "An export needs `docId`.")
    return ""
