"""Verifies many documents for a report, and does so each night."""

import logging
import threading
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from functools import partial

from attestary.api.leases import is_held, leased
from attestary.api.proofs.verifying import count_run, faults_of
from attestary.api.services import Services
from attestary.commands.proofs.checks import record_check, write_report
from attestary.domain.accounts.caller import SYSTEM, Caller
from attestary.domain.proofs.reports import MOST_FINDINGS, Finding, ReportWritten, Totals, verdict_on
from attestary.projections.proofs.artifacts import standings
from attestary.projections.proofs.health import add_up
from attestary.projections.proofs.proofs import next_document_with_proofs
from attestary.projections.proofs.reports import report_by_id

NIGHT = timedelta(hours=2)  # After midnight, UTC.
LOOK_SECONDS = 60

log = logging.getLogger(__name__)


def sweep(services: Services, caller: Caller, doc_ids: Iterable[str], trigger: str, scope: str = "") -> ReportWritten:
    """Each document's check is a change of its own, so no writer waits for the whole."""
    totals, findings = Totals(), list[Finding]()
    for doc_id in doc_ids:
        found = services.store.read(partial(standings, doc_ids=[doc_id], deleted_too=True))
        faults = faults_of(services, found)
        record = partial(record_check, doc_id=doc_id, faults=faults)
        if len(faults) > 0 and services.store.change(caller, record):
            checked = [one.found(faults[one.proof.id]) for one in found]
            add_up(totals, [one for one in checked if not one.is_deleted])
            findings += [
                Finding(doc_id, one.proof.id, one.check.fault or "drift")
                for one in checked
                if one.check.fault or (one.has_drifted and not one.is_deleted)
            ]
    count_run(services, totals.failed > 0)
    return ReportWritten(verdict_on(totals, findings), totals, trigger, findings[:MOST_FINDINGS], scope)


def every_document(services: Services) -> Iterator[str]:
    doc_id: str | None = ""
    while doc_id := services.store.read(partial(next_document_with_proofs, after=doc_id or "")):
        yield doc_id


class Nightly:
    """A worker that starts and finds the last night without a report makes up for it."""

    def __init__(self, services: Services) -> None:
        self._services = services
        self._settled = ""

    def look(self) -> None:
        services, report_id = self._services, f"vr_nightly_{datetime.now(UTC) - NIGHT:%Y%m%d}"
        if report_id == self._settled:
            return
        if services.store.read(partial(report_by_id, report_id=report_id)) or not any(every_document(services)):
            self._settled = report_id
        elif not is_held(services, report_id) and services.scratch.count(f"claim:{report_id}", 30).hits == 1:
            threading.Thread(target=self._run, args=(report_id,), name="nightly", daemon=True).start()

    def _run(self, report_id: str) -> None:
        services = self._services
        try:
            with leased(services, report_id):
                written = sweep(services, SYSTEM, every_document(services), "cron")
                services.store.change(SYSTEM, lambda work: write_report(work, report_id, written))
        except Exception:
            log.exception("The nightly verification failed, and will be run again")
