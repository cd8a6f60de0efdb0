"""Runs jobs on threads of their own, so that a long one holds up no follower or chore."""

import logging
import threading
from functools import partial

from attestary.api.jobs.tasks import TASKS, Task
from attestary.api.leases import is_held, leased
from attestary.api.services import Services
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Forbidden, Refusal, Throttled, Unavailable
from attestary.domain.ids import new_id
from attestary.domain.jobs.job import Job, Requester
from attestary.domain.log.read_model import Reader
from attestary.domain.times import now_text
from attestary.projections.accounts.accounts import account_by_id
from attestary.projections.accounts.api_keys import key_by_id
from attestary.projections.agents.agents import agent_by_id
from attestary.projections.jobs.jobs import JobRow, jobs, next_due, order_of

THREADS = 2

log = logging.getLogger(__name__)


class Runner:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._free = threading.Semaphore(THREADS)

    def look(self) -> None:
        if self._next() and self._free.acquire(blocking=False):
            threading.Thread(target=self._drain, name="job", daemon=True).start()

    def _next(self) -> JobRow | None:
        return self._services.store.read(partial(next_due, now=now_text()))

    def _drain(self) -> None:
        try:
            while (row := self._next()) and self._attempt(row):
                pass
        except Exception:
            log.exception("A job's state was not recorded. It will be taken over")
        finally:
            self._free.release()

    def _attempt(self, row: JobRow) -> bool:
        services, store, lease = self._services, self._services.store, new_id()
        with leased(services, lease):
            if not store.change(SYSTEM, lambda work: work.load(Job, row.trail, row.id).start(lease, work.now)):
                return False
            try:
                store.read(partial(_require_standing, row.requester))
                TASKS[row.type](Task(services, row, store.read(partial(order_of, row=row)), lease))
            except Refusal as refusal:
                self._fail(row, lease, refusal.message, isinstance(refusal, Unavailable | Throttled))
            except Exception:
                log.exception("The job %s failed", row.id)
                self._fail(row, lease, "The server failed. Its log has the cause, under this job's id.", True)
        return True

    def _fail(self, row: JobRow, lease: str, error: str, may_pass: bool) -> None:
        self._services.store.change(
            SYSTEM, lambda work: work.load(Job, row.trail, row.id).fail(lease, error, may_pass, work.now)
        )


def take_over_abandoned(services: Services) -> None:
    for row in services.store.read(lambda reader: reader.find(jobs, {"status": "processing"})):
        if not is_held(services, row.lease):
            services.store.change(SYSTEM, partial(_take_over, row))


def _take_over(row: JobRow, work: Work) -> None:
    work.load(Job, row.trail, row.id).take_from(row.lease, work.now)


def _require_standing(requester: Requester, reader: Reader) -> None:
    account = account_by_id(reader, requester.account_id)
    stands = account is not None and account.status == "active"
    if requester.kind == "key":
        stands &= (key := key_by_id(reader, requester.id)) is not None and key.is_active
    elif requester.kind == "agent":
        stands &= (agent := agent_by_id(reader, requester.id)) is not None and agent.is_live(now_text())
    if not stands:
        raise Forbidden("requester_gone", "The account, key or agent that queued this job has lost its access.")
