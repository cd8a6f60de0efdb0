from typing import Annotated

import msgspec
from msgspec import UNSET, Meta, Struct, UnsetType, field
from msgspec.structs import asdict

from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count
from attestary.api.http.operation import Routes
from attestary.api.http.paging import Page
from attestary.api.http.policies import account_holder, operator
from attestary.commands.ports.work import Work
from attestary.commands.proofs import reports as commands
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.proof import Json
from attestary.domain.proofs.reports import Totals, Verdict
from attestary.projections.proofs.reports import (
    ReportRow,
    latest_report,
    report_counts,
    report_details,
    report_page,
    visible_report,
)

PATH = "/ai/watch/reports"

route = Routes(DOCUMENTS, "Verification reports")


class ReportQuery(Page):
    before: str | None = None
    status: Verdict | None = None


class ReportDepth(Struct):
    full: bool = False


class SubmittedReport(Struct, rename="camel"):
    status: Verdict
    report_json: Json
    exports_pass: Count = 0
    exports_fail: Count = 0
    exports_miss: Count = 0
    compose_pass: Count = 0
    compose_drift: Count = 0
    compose_miss: Count = 0
    triggered_by: Annotated[str, Meta(pattern="^[A-Za-z0-9_:-]{1,40}$")] = "manual"


class Retention(Struct):
    days: Annotated[int, Meta(ge=0, le=36_500)] = 90


class VerificationReport(Totals, rename="camel", kw_only=True):
    id: str
    created_at: str
    status: Verdict
    exports_passed: int = field(name="exportsPASS")  # So the contract spells it in replies.
    triggered_by: str
    scope: str  # "server", or "account" if it covers only what one person asked for.
    submitted: bool
    report_json: Json | UnsetType = UNSET


class VerificationReports(Struct, rename="camel"):
    reports: list[VerificationReport]
    has_more: bool


class ReportsCleanedUp(Struct, rename="camel"):
    deleted: int
    retention_days: int


@route(f"GET {PATH}", allow=account_holder)
def list_reports(reader: Reader, caller: Caller, query: ReportQuery) -> VerificationReports:
    """Newest first: the server's, and your own. `before` is a report's id."""
    size = query.size(usual=20, most=100)
    rows = report_page(reader, caller, verdict=query.status, before_id=query.before, limit=size + 1)
    return VerificationReports(reports=[_report_response(row) for row in rows[:size]], has_more=len(rows) > size)


@route(f"GET {PATH}/latest", allow=account_holder)
def get_latest_report(reader: Reader, caller: Caller) -> VerificationReport:
    """The newest verification report."""
    return _report_response(latest_report(reader, caller))


@route(f"GET {PATH}/counts", allow=account_holder)
def count_reports(reader: Reader, caller: Caller) -> dict[str, int]:
    """How many verification reports there are, by result."""
    return report_counts(reader, caller)


@route(f"GET {PATH}/{{id}}", allow=account_holder)
def get_report(reader: Reader, caller: Caller, report_id: str, query: ReportDepth) -> VerificationReport:
    """With `full`, the findings in documents that you may read. Only an operator sees what an operator submitted."""
    row = visible_report(reader, caller, report_id)
    report = _report_response(row)
    if query.full:
        report.report_json = report_details(reader, caller, row)
    return report


@route(f"POST {PATH}", allow=operator, status=201)
def submit_report(work: Work, body: SubmittedReport) -> VerificationReport:
    """Files a report that was made elsewhere. POST /ai/watch/reverify makes one here."""
    totals = msgspec.convert(body, Totals, from_attributes=True)
    return _report_response(
        commands.submit_report(
            work, verdict=body.status, totals=totals, triggered_by=body.triggered_by, submitted=body.report_json
        )
    )


@route(f"DELETE {PATH}/{{id}}", allow=operator, status=204)
def delete_report(work: Work, report_id: str) -> None:
    """Deletes a verification report."""
    commands.delete_report(work, report_id)


@route(f"POST {PATH}/cleanup", allow=operator)
def clean_up_reports(work: Work, body: Retention) -> ReportsCleanedUp:
    """Deletes the verification reports that are older than `days`."""
    return ReportsCleanedUp(deleted=commands.delete_old_reports(work, days=body.days), retention_days=body.days)


def _report_response(row: ReportRow) -> VerificationReport:
    return VerificationReport(
        **asdict(row.totals),
        id=row.id,
        created_at=row.created_at,
        status=row.verdict,
        exports_passed=row.totals.exports_pass,
        triggered_by=row.triggered_by,
        scope="account" if row.account_id else "server",
        submitted=row.is_submitted,
    )
