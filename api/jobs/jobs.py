from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Id
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByOffset
from attestary.api.http.policies import account_holder
from attestary.api.jobs.wire import ShownJob, job_response
from attestary.api.proofs.wire import WITH_PICTURES
from attestary.commands.jobs import jobs as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.jobs.job import JobRequest, JobStatus, JobType
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.proof import Json
from attestary.projections.jobs.lists import document_jobs, job_counts, job_page, readable_job

MOST_JOBS = 1000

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


class JobQuery(PageByOffset, rename="camel"):
    type: JobType | None = None
    status: JobStatus | None = None
    doc_id: str | None = None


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
def list_jobs(call: Call, reader: Reader, query: JobQuery) -> JobPage:
    """Newest first: those of the documents that you may read, and your own that have no document."""
    size = query.size(usual=50, most=MOST_JOBS)
    rows = job_page(
        reader,
        call.caller,
        workspace_id=call.workspace_id,
        doc_id=query.doc_id,
        job_type=query.type,
        status=query.status,
        limit=size,
        offset=query.offset,
    )
    return JobPage(jobs=[job_response(row) for row in rows], count=len(rows), limit=size, offset=query.offset)


@route("GET /jobs/stats", allow=account_holder)
def get_job_stats(call: Call, reader: Reader) -> JobStats:
    """Counts jobs by their status."""
    counts = job_counts(reader, call.caller, call.workspace_id)
    return JobStats(stats=counts, total=sum(counts.values()))


@route("GET /jobs/{id}", allow=account_holder)
def get_job(reader: Reader, caller: Caller, job_id: str) -> OneJob:
    """One job, with its status."""
    return OneJob(job_response(readable_job(reader, caller, job_id)))


@route("GET /docs/{docId}/jobs", allow=account_holder)
def list_document_jobs(reader: Reader, caller: Caller, doc_id: str) -> DocumentJobs:
    """A document's jobs."""
    rows = document_jobs(reader, caller, doc_id)
    return DocumentJobs(doc_id=doc_id, jobs=[job_response(row) for row in rows], count=len(rows))


@route("POST /jobs", allow=account_holder, status=201, body_limit=WITH_PICTURES)
def create_job(call: Call, body: NewJob) -> OneJob:
    """docs/proofs.md gives each type's payload."""
    options = body.options or JobOptions()
    request = JobRequest(
        type=body.type,
        doc_id=body.doc_id or "",
        payload=body.payload,
        priority=options.priority,
        max_attempts=options.max_attempts,
    )
    return call.run(
        lambda context: commands.create_job(
            context,
            request,
            delay_ms=options.delay,
            workspace_id=call.workspace_id,
            files=call.services.files,
            limits=call.limits,
        ),
        reply=lambda row: OneJob(job_response(row)),
    )


@route("DELETE /jobs/{id}", allow=account_holder)
def cancel_job(work: Work, job_id: str) -> CancelledJob:
    """Cancels a job."""
    commands.cancel_job(work, job_id)
    return CancelledJob(job_id)


@route("POST /jobs/{id}/retry", allow=account_holder)
def retry_job(call: Call, job_id: str) -> RetriedJob:
    """Queues a job again."""
    return call.run(
        lambda context: commands.retry_job(context, job_id, limits=call.limits), reply=lambda _: RetriedJob(job_id)
    )


@route("POST /jobs/cleanup", allow=account_holder)
def clean_up_jobs(call: Call, work: Work, body: JobAge) -> JobsCleanedUp:
    """Takes your own finished jobs off the lists. Their events stay on the trail."""
    cleared = commands.clear_finished_jobs(work, workspace_id=call.workspace_id, older_than_days=body.older_than_days)
    return JobsCleanedUp(deleted=cleared, older_than_days=body.older_than_days)
