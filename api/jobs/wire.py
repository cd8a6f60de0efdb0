from msgspec import Struct

from attestary.domain.jobs.job import JobStatus, JobType
from attestary.domain.proofs.proof import Json
from attestary.domain.times import unix_milliseconds
from attestary.projections.jobs.jobs import JobRow


class ShownJob(Struct, rename="camel"):
    id: str
    type: JobType
    doc_id: str | None
    user_id: str
    payload: Json
    status: JobStatus
    priority: int
    attempts: int
    max_attempts: int
    created_at: int
    scheduled_at: int
    started_at: int | None
    completed_at: int | None
    error: str | None
    result: Json | None


def job_response(row: JobRow) -> ShownJob:
    return ShownJob(
        id=row.id,
        type=row.type,
        doc_id=row.doc_id or None,
        user_id=row.requester.account_id,
        payload=row.payload,
        status=row.status,
        priority=row.priority,
        attempts=row.attempts,
        max_attempts=row.max_attempts,
        created_at=unix_milliseconds(row.created_at),
        scheduled_at=unix_milliseconds(row.due),
        started_at=unix_milliseconds(row.started_at) if row.started_at else None,
        completed_at=unix_milliseconds(row.completed_at) if row.completed_at else None,
        error=row.error,
        result=row.result,
    )
