"""Verification reports: those that this server makes by checking many documents, and those handed in."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.ports.files import Files
from attestary.commands.ports.leases import Leases
from attestary.commands.ports.metrics import Metrics
from attestary.commands.ports.store import Store
from attestary.commands.ports.work import Work
from attestary.commands.proofs.checks import record_check
from attestary.commands.proofs.integrity import faults_of
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.ids import new_id
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.proofs.proof import Json
from attestary.domain.proofs.reports import MOST_FINDINGS, Finding, Report, ReportWritten, Totals, Verdict, verdict_on
from attestary.domain.times import shifted
from attestary.projections.accounts.accounts import is_signed_in_operator
from attestary.projections.documents.access import readable_ids, require_document
from attestary.projections.proofs.artifacts import standings
from attestary.projections.proofs.health import add_up
from attestary.projections.proofs.proofs import documents_with_proofs
from attestary.projections.proofs.reports import ReportRow, report_by_id, reports_before, visible_report

NIGHT = timedelta(hours=2)  # After midnight, UTC.


class NewReport(NamedTuple):
    id: str
    written: ReportWritten


class NightlyReport:
    """A worker that starts and finds the last night without a report makes up for it."""

    def __init__(self, store: Store, *, files: Files, leases: Leases, metrics: Metrics) -> None:
        self._context = Context(store, SYSTEM)
        self._files = files
        self._leases = leases
        self._metrics = metrics
        self._settled = ""

    def write_if_due(self) -> None:
        context, report_id = self._context, f"vr_nightly_{datetime.now(UTC) - NIGHT:%Y%m%d}"
        if report_id == self._settled:
            return
        with self._leases.hold(report_id) as is_ours:
            if not is_ours:
                return
            if not report_by_id(context.reader, report_id) and any(documents_with_proofs(context.reader)):
                doc_ids = documents_with_proofs(context.reader)
                written = _verify_all(context, doc_ids, trigger="cron", files=self._files, metrics=self._metrics)
                context.commit(lambda work: write_report(work, report_id, written))
            self._settled = report_id


def write_report(work: Work, report_id: str, written: ReportWritten) -> None:
    """Two workers may finish the same night's report. The first counts."""
    report = work.load(Report, SYSTEM_TRAIL, report_id)
    if not report.version:
        report.record(written)


def delete_report(work: Work, report_id: str) -> None:
    work.load(Report, SYSTEM_TRAIL, report_id).existing().delete()


def new_report_id() -> str:
    return f"vr_{new_id().replace('-', '')}"


def reverify(context: Context, *, doc_id: str | None, workspace_id: str, files: Files, metrics: Metrics) -> NewReport:
    """Of one document, or all that the caller may read, or for an operator, all."""
    reader, caller = context.reader, context.caller
    doc_ids: Iterable[str]
    shown_to = caller.account_id
    if doc_id:
        doc_ids = [require_document(reader, caller, doc_id, hidden=True).id]
    elif is_signed_in_operator(reader, caller):
        doc_ids, shown_to = documents_with_proofs(reader), ""
    else:
        doc_ids = readable_ids(reader, caller, workspace_id)
    written = _verify_all(context, doc_ids, trigger="manual", shown_to=shown_to, files=files, metrics=metrics)
    report = NewReport(new_report_id(), written)

    def step(work: Work) -> NewReport:
        write_report(work, report.id, written)
        return report

    return context.commit(step)


def submit_report(work: Work, *, verdict: Verdict, totals: Totals, triggered_by: str, submitted: Json) -> ReportRow:
    report_id = new_report_id()
    write_report(work, report_id, ReportWritten(verdict, totals, triggered_by, findings=[], submitted=submitted))
    return visible_report(work, work.caller, report_id)


def delete_old_reports(work: Work, *, days: int) -> int:
    work.lock(SYSTEM_TRAIL)
    old = reports_before(work, shifted(work.now, -timedelta(days=days)))
    for row in old:
        delete_report(work, row.id)
    return len(old)


def _verify_all(
    context: Context, doc_ids: Iterable[str], *, trigger: str, shown_to: str = "", files: Files, metrics: Metrics
) -> ReportWritten:
    """Each document's check is a change of its own, so no writer waits for the whole."""
    totals, findings = Totals(), list[Finding]()
    for doc_id in doc_ids:
        found = standings(context.reader, [doc_id], deleted_too=True)
        faults = faults_of(context.reader, files, found)
        if not faults:
            continue
        still_exists = context.store.change(context.caller, partial(record_check, doc_id=doc_id, faults=faults))
        if still_exists:
            checked = [one.found(faults[one.proof.id]) for one in found]
            add_up(totals, [one for one in checked if not one.is_deleted])
            findings += [
                Finding(doc_id, one.proof.id, one.check.fault or "drift")
                for one in checked
                if one.check.fault or (one.has_drifted and not one.is_deleted)
            ]
    metrics.count_verification(passed=totals.failed == 0)
    return ReportWritten(
        verdict=verdict_on(totals, findings),
        totals=totals,
        triggered_by=trigger,
        findings=findings[:MOST_FINDINGS],
        account_id=shown_to,
    )
