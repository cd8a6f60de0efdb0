from datetime import timedelta
from typing import Annotated, get_args

from msgspec import UNSET, Meta, Struct, UnsetType, field
from msgspec.structs import asdict

from attestary.api.documents.wire import Count, Page
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, operator
from attestary.commands.ports.work import Work
from attestary.commands.proofs import checks as commands
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.items import missing
from attestary.domain.ids import new_id
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.proof import Json
from attestary.domain.proofs.reports import ReportWritten, Totals, Verdict
from attestary.domain.times import shifted
from attestary.projections.accounts.accounts import is_signed_in_operator
from attestary.projections.documents.access import Access
from attestary.projections.proofs.reports import ReportRow, report_by_id, reports, whole_report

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
    where, size = _visible(reader, caller) | ({"verdict": query.status} if query.status else {}), query.size(20, 100)
    if query.before:
        where["created_at <"] = _report(reader, caller, query.before, deleted_too=True).created_at
    rows = reader.find(reports, where, "created_at DESC", size + 1)
    return VerificationReports([_worded(row) for row in rows[:size]], len(rows) > size)


@route(f"GET {PATH}/latest", allow=account_holder)
def get_latest_report(reader: Reader, caller: Caller) -> VerificationReport:
    for row in reader.find(reports, _visible(reader, caller), "created_at DESC", 1):
        return _worded(row)
    raise missing("report")


@route(f"GET {PATH}/counts", allow=account_holder)
def count_reports(reader: Reader, caller: Caller) -> dict[str, int]:
    where = _visible(reader, caller)
    counts = {verdict: reader.count(reports, where | {"verdict": verdict}) for verdict in get_args(Verdict)}
    return {"total": sum(counts.values()), **counts}


@route(f"GET {PATH}/{{id}}", allow=account_holder)
def get_report(reader: Reader, caller: Caller, report_id: str, query: ReportDepth) -> VerificationReport:
    """With `full`, the findings in documents that you may read. Only an operator sees what an operator submitted."""
    row = _report(reader, caller, report_id)
    report = _worded(row)
    if query.full:
        whole, access, sees_all = (
            whole_report(reader, row),
            Access(reader, caller.account_id),
            is_signed_in_operator(reader, caller),
        )
        findings = [
            {"docId": one.doc_id, "proofId": one.proof_id, "fault": one.fault}
            for one in whole.findings
            if sees_all or access.readable(one.doc_id)
        ]
        report.report_json = whole.submitted if sees_all and whole.submitted is not None else {"findings": findings}
    return report


@route(f"POST {PATH}", allow=operator, status=201)
def submit_report(work: Work, body: SubmittedReport) -> VerificationReport:
    """Files a report that was made elsewhere. POST /ai/watch/reverify makes one here."""
    totals = Totals(**{name: getattr(body, name, 0) for name in Totals.__struct_fields__})
    report_id = new_report_id()
    commands.write_report(
        work, report_id, ReportWritten(body.status, totals, body.triggered_by, [], "", body.report_json)
    )
    return _worded(_report(work, work.caller, report_id))


@route(f"DELETE {PATH}/{{id}}", allow=operator, status=204)
def delete_report(work: Work, report_id: str) -> None:
    commands.delete_report(work, report_id)


@route(f"POST {PATH}/cleanup", allow=operator)
def clean_up_reports(work: Work, body: Retention) -> ReportsCleanedUp:
    work.lock(SYSTEM_TRAIL)
    old = work.find(reports, {"deleted_at": "", "created_at <": shifted(work.now, -timedelta(days=body.days))})
    for row in old:
        commands.delete_report(work, row.id)
    return ReportsCleanedUp(len(old), body.days)


def new_report_id() -> str:
    return f"vr_{new_id().replace('-', '')}"


def _visible(reader: Reader, caller: Caller) -> Json:
    return {"deleted_at": ""} | (
        {} if is_signed_in_operator(reader, caller) else {"account_id IN": ["", caller.account_id]}
    )


def _report(reader: Reader, caller: Caller, report_id: str, deleted_too: bool = False) -> ReportRow:
    row = report_by_id(reader, report_id)
    is_there = row is not None and (deleted_too or not row.deleted_at)
    if not (row and is_there and (row.account_id in ("", caller.account_id) or is_signed_in_operator(reader, caller))):
        raise missing("report")
    return row


def _worded(row: ReportRow) -> VerificationReport:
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
