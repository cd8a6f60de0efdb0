from datetime import timedelta

from attestary.commands.documents.access import document_as
from attestary.commands.ports.work import Work
from attestary.domain.documents.access import DocRole
from attestary.domain.ids import new_id
from attestary.domain.jobs.job import Job, JobQueued, JobType, Order, Requester
from attestary.domain.times import shifted


def role_for(job_type: JobType) -> DocRole:
    return "viewer" if job_type == "verify:export" else "editor"


def queue_job(work: Work, order: Order, delay_ms: int = 0) -> str:
    caller, job_id = work.caller, f"job_{new_id().replace('-', '')}"
    if order.doc_id:
        document_as(work, order.doc_id, role_for(order.type), hidden=True)
    due = shifted(work.now, timedelta(milliseconds=delay_ms))
    queued = JobQueued(order, Requester(caller.kind, caller.id, caller.account_id), due)
    work.load(Job, order.doc_id or caller.account_id, job_id).record(queued)
    return job_id


def job_to_change(work: Work, trail: str, job_id: str, requester: Requester) -> Job:
    """One's own, or any in a document that one may edit."""
    if requester.account_id != work.caller.account_id:
        document_as(work, trail, "editor", hidden=True)
    return work.load(Job, trail, job_id)
