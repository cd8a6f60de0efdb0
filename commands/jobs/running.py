"""What a worker does with the queue."""

import logging
from functools import partial

from attestary.commands.accounts.authentication import require_valid_credential
from attestary.commands.jobs.attempt import Attempt
from attestary.commands.jobs.job_types import JOB_TYPES, JobPorts
from attestary.commands.ports.leases import Leases
from attestary.commands.ports.store import Store
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Refusal, Throttled, Unauthenticated, Unavailable
from attestary.domain.ids import new_id
from attestary.domain.jobs.job import Job
from attestary.domain.times import now_text
from attestary.projections.jobs.jobs import JobRow, next_due, running_jobs

log = logging.getLogger(__name__)


def run_due_jobs(store: Store, leases: Leases, ports: JobPorts) -> None:
    """Until none is due, or another worker is quicker."""
    while row := next_due(store.reader, now_text()):
        lease = new_id()
        with leases.hold(lease):
            if not store.change(SYSTEM, partial(_start, row, lease)):
                return
            _run(store, ports, row, lease)


def take_over_abandoned(store: Store, leases: Leases) -> None:
    for row in running_jobs(store.reader):
        if not leases.is_held(row.lease):
            store.change(SYSTEM, partial(_take_over, row))


def _run(store: Store, ports: JobPorts, row: JobRow, lease: str) -> None:
    try:
        require_valid_credential(store.reader, row.requester.caller)
        JOB_TYPES[row.type](Attempt(store, row, lease), ports)
        return
    except Unauthenticated:
        error, may_pass = "The account, key or agent that queued this job has lost its access.", False
    except Refusal as refusal:
        error, may_pass = refusal.message, isinstance(refusal, Unavailable | Throttled)
    except Exception:
        log.exception("The job %s failed", row.id)
        error, may_pass = "The server failed. Its log has the cause, under this job's id.", True
    store.change(SYSTEM, lambda work: work.load(Job, row.trail, row.id).fail(lease, error, may_pass, work.now))


def _start(row: JobRow, lease: str, work: Work) -> bool:
    return work.load(Job, row.trail, row.id).start(lease, work.now)


def _take_over(row: JobRow, work: Work) -> None:
    work.load(Job, row.trail, row.id).take_from(row.lease, work.now)
