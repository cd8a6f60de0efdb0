"""A background job. Its effect commits with `JobCompleted`, and only the holder of its lease can record that."""

from datetime import timedelta
from typing import Any, Literal

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Conflict, Invalid
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.times import shifted

JobType = Literal["export:pdf", "export:docx", "verify:export", "verify:compose", "import:file", "cleanup:orphan"]
JobStatus = Literal["pending", "processing", "completed", "failed", "cancelled"]

FINISHED: tuple[JobStatus, ...] = ("completed", "failed", "cancelled")
MOST_INTERRUPTIONS = 5  # A job that kills its worker must not do so for ever.
LONGEST_BACKOFF_SECONDS = 600


class Requester(Struct, frozen=True):
    """The job runs with the rights that they have when it runs."""

    kind: Literal["user", "key", "agent", "system", "anonymous"]
    id: str
    account_id: str

    @property
    def caller(self) -> Caller:
        return Caller(self.kind, self.id, self.account_id)


class JobRequest(Struct, frozen=True):
    type: JobType
    doc_id: str  # Empty for a job on its requester's own trail.
    payload: dict[str, Any]
    priority: int = 0
    max_attempts: int = 3


class JobEvent(Event):
    KEPT = ""  # The queue's bookkeeping. What a job does is undone by its own events.

    @property
    def job_id(self) -> str:
        return self.header.key


class JobQueued(JobEvent):
    TOPIC = "job.queued"
    TEXT = "Queued {job_id}, to {order.type}"
    order: JobRequest
    requester: Requester
    due: str

    def apply(self, job: "Job") -> None:
        job.max_attempts, job.due = self.order.max_attempts, self.due


class JobStarted(JobEvent):
    TOPIC = "job.started"
    TEXT = "Started {job_id}"
    lease: str

    def apply(self, job: "Job") -> None:
        job.status, job.lease = "processing", self.lease


class JobCompleted(JobEvent):
    TOPIC = "job.completed"
    TEXT = "Completed {job_id}"
    result: dict[str, Any]

    def apply(self, job: "Job") -> None:
        job.status, job.lease = "completed", ""


class AttemptFailed(JobEvent):
    TOPIC = "job.attempt_failed"
    TEXT = "An attempt at {job_id} failed"
    error: str
    due: str | None  # None when there will be no other.
    was_interrupted: bool = False

    def apply(self, job: "Job") -> None:
        job.status, job.lease, job.due = "pending" if self.due else "failed", "", self.due or ""
        job.interruptions += self.was_interrupted
        job.failures += not self.was_interrupted


class JobCancelled(JobEvent):
    TOPIC = "job.cancelled"
    TEXT = "Cancelled {job_id}"

    def apply(self, job: "Job") -> None:
        job.status = "cancelled"


class JobRetried(JobEvent):
    TOPIC = "job.retried"
    TEXT = "Queued {job_id} again"

    def apply(self, job: "Job") -> None:
        job.status, job.failures, job.interruptions = "pending", 0, 0


class JobCleared(JobEvent):
    TOPIC = "job.cleared"
    TEXT = "Took {job_id} off the list of jobs"

    def apply(self, job: "Job") -> None:
        job.is_cleared = True


class Job(Aggregate):
    KIND = "job"

    status: JobStatus = "pending"
    due: str = ""
    lease: str = ""
    max_attempts: int = 0
    failures: int = 0
    interruptions: int = 0
    is_cleared: bool = False

    def start(self, lease: str, now: str) -> bool:
        """False if another worker was quicker."""
        if is_ready := self.version > 0 and self.status == "pending" and self.due <= now:
            self.record(JobStarted(lease))
        return is_ready

    def complete(self, lease: str, result: dict[str, Any]) -> None:
        if lease != self.lease:
            raise Conflict("lease_lost", "Another worker has taken this job over.")
        self.record(JobCompleted(result))

    def fail(self, lease: str, error: str, may_pass: bool, now: str) -> None:
        if lease == self.lease:
            backoff = timedelta(seconds=min(2**self.failures, LONGEST_BACKOFF_SECONDS))
            tries_again = may_pass and self.failures + 1 < self.max_attempts
            self.record(AttemptFailed(error, shifted(now, backoff) if tries_again else None))

    def take_from(self, lease: str, now: str) -> None:
        """A worker's death is not the job's fault, so it does not use up an attempt."""
        if lease == self.lease:
            due = now if self.interruptions + 1 < MOST_INTERRUPTIONS else None
            self.record(AttemptFailed("The worker stopped before the job was done.", due, was_interrupted=True))

    def cancel(self) -> None:
        if self.status != "pending":
            raise Invalid("job_not_pending", f"Only a pending job can be cancelled, and this one is {self.status}.")
        self.record(JobCancelled())

    def retry(self) -> None:
        if self.status != "failed" or self.is_cleared:
            raise Invalid("job_not_failed", f"Only a failed job can be retried, and this one is {self.status}.")
        self.record(JobRetried())

    def clear(self) -> bool:
        if is_over := self.status in FINISHED and not self.is_cleared:
            self.record(JobCleared())
        return is_over
