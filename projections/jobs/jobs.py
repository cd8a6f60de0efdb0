from collections.abc import Collection
from typing import Any

import msgspec
from msgspec import Struct

from attestary.domain.documents.items import missing
from attestary.domain.jobs import job as events
from attestary.domain.jobs.job import Job, JobRequest, JobStatus, JobType, Requester
from attestary.domain.log.read_model import Reader, Rows, read_model

LARGEST_SHOWN_VALUE = 16_384


class JobRow(Struct, frozen=True):
    id: str
    trail: str
    type: JobType
    doc_id: str
    requester: Requester
    payload: dict[str, Any]  # Without its large values, which stay in the log.
    priority: int
    max_attempts: int
    created_at: str
    due: str
    status: JobStatus = "pending"
    attempts: int = 0
    lease: str = ""
    started_at: str = ""
    completed_at: str = ""
    error: str | None = None
    result: dict[str, Any] | None = None


@read_model(JobRow, ("id",), ("trail", "created_at", "type"), ("status", "due", "priority"))
def jobs(rows: Rows[JobRow], event: events.JobEvent) -> None:
    time = event.header.time
    match event:
        case events.JobQueued(order, requester, due):
            shown = {key: value for key, value in order.payload.items() if _is_small(value)}
            rows.put(
                JobRow(
                    id=event.job_id,
                    trail=event.header.trail,
                    type=order.type,
                    doc_id=order.doc_id,
                    requester=requester,
                    payload=shown,
                    priority=order.priority,
                    max_attempts=order.max_attempts,
                    created_at=time,
                    due=due,
                )
            )
        case events.JobStarted() if row := rows.get():
            rows.update(status="processing", attempts=row.attempts + 1, lease=event.lease, started_at=time)
        case events.JobCompleted():
            rows.update(status="completed", completed_at=time, error=None, result=event.result)
        case events.AttemptFailed() if event.due:
            rows.update(status="pending", due=event.due, error=event.error)
        case events.AttemptFailed():
            rows.update(status="failed", completed_at=time, error=event.error)
        case events.JobCancelled():
            rows.update(status="cancelled", completed_at=time)
        case events.JobRetried():
            rows.update(status="pending", due=time, attempts=0, started_at="", completed_at="", error=None)
        case events.JobCleared():
            rows.delete()


def request_of(reader: Reader, row: JobRow) -> JobRequest:
    [(_, queued)] = reader.stream_entries(Job.stream(row.trail, row.id), 0, 1)
    if not isinstance(queued, events.JobQueued):
        raise missing("job")
    return queued.order


def next_due(reader: Reader, now: str) -> JobRow | None:
    return next(iter(reader.find(jobs, {"status": "pending", "due <=": now}, "priority DESC, due", 1)), None)


def running_jobs(reader: Reader) -> list[JobRow]:
    return reader.find(jobs, {"status": "processing"})


def unfinished_jobs(reader: Reader, trails: Collection[str], actor: str, since: str) -> list[JobRow]:
    rows = reader.find(jobs, {"trail IN": trails, "status IN": ("pending", "processing")}, "created_at")
    return [row for row in rows if row.requester.caller.actor == actor and row.created_at >= since]


def _is_small(value: object) -> bool:
    return len(msgspec.json.encode(value)) <= LARGEST_SHOWN_VALUE
