"""The jobs that a caller sees: those of the documents that they may read, and their own that have no document."""

from typing import get_args

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.items import missing
from attestary.domain.jobs.job import FINISHED, JobStatus, JobType
from attestary.domain.log.read_model import Reader, Where
from attestary.projections.documents.access import Access, readable_ids, require_document
from attestary.projections.jobs.jobs import JobRow, jobs


def readable_job(reader: Reader, caller: Caller, job_id: str) -> JobRow:
    for row in reader.find(jobs, {"id": job_id}):
        if row.trail == caller.account_id or Access(reader, caller.account_id).readable(row.trail):
            return row
    raise missing("job")


def job_page(
    reader: Reader,
    caller: Caller,
    *,
    workspace_id: str,
    doc_id: str | None,
    job_type: JobType | None,
    status: JobStatus | None,
    limit: int,
    offset: int,
) -> list[JobRow]:
    """Newest first."""
    filters = {name: value for name, value in {"type": job_type, "status": status}.items() if value}
    where: Where = {"trail IN": _trails(reader, caller, workspace_id, doc_id), **filters}
    return reader.find(jobs, where, "created_at DESC", limit, offset)


def document_jobs(reader: Reader, caller: Caller, doc_id: str) -> list[JobRow]:
    require_document(reader, caller, doc_id, hidden=True)
    return reader.find(jobs, {"trail": doc_id}, "created_at DESC")


def job_counts(reader: Reader, caller: Caller, workspace_id: str) -> dict[str, int]:
    trails = _trails(reader, caller, workspace_id)
    return {status: reader.count(jobs, {"trail IN": trails, "status": status}) for status in get_args(JobStatus)}


def own_finished_jobs(reader: Reader, caller: Caller, *, workspace_id: str, before: str) -> list[JobRow]:
    rows = reader.find(jobs, {"trail IN": _trails(reader, caller, workspace_id), "status IN": FINISHED}, "trail")
    return [row for row in rows if row.completed_at < before and row.requester.account_id == caller.account_id]


def _trails(reader: Reader, caller: Caller, workspace_id: str, doc_id: str | None = None) -> list[str]:
    return readable_ids(reader, caller, workspace_id, doc_id) + ([] if doc_id else [caller.account_id])
