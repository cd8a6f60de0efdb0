from typing import get_args

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.items import missing
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.proofs.proof import Json
from attestary.domain.proofs.reports import Report, ReportDeleted, ReportRestored, ReportWritten, Totals, Verdict
from attestary.projections.accounts.accounts import is_signed_in_operator
from attestary.projections.documents.access import Access


class ReportRow(Struct, frozen=True):
    id: str
    created_at: str
    verdict: Verdict
    totals: Totals
    triggered_by: str
    account_id: str
    is_submitted: bool
    deleted_at: str = ""


@read_model(ReportRow, ("deleted_at", "account_id", "created_at", "verdict"))
def reports(rows: Rows[ReportRow], event: ReportWritten | ReportDeleted | ReportRestored) -> None:
    time = event.header.time
    if isinstance(event, ReportWritten):
        rows.put(
            ReportRow(
                id=event.key,
                created_at=time,
                verdict=event.verdict,
                totals=event.totals,
                triggered_by=event.triggered_by,
                account_id=event.account_id,
                is_submitted=event.submitted is not None,
            )
        )
    else:
        rows.update(deleted_at=time if isinstance(event, ReportDeleted) else "")


def report_by_id(reader: Reader, report_id: str) -> ReportRow | None:
    return reader.get(reports, Report.stream(SYSTEM_TRAIL, report_id))


def whole_report(reader: Reader, row: ReportRow) -> ReportWritten:
    [(_, written)] = reader.stream_entries(Report.stream(SYSTEM_TRAIL, row.id), 0, 1)
    if not isinstance(written, ReportWritten):
        raise missing("report")
    return written


def report_page(
    reader: Reader, caller: Caller, *, limit: int, verdict: Verdict | None = None, before_id: str | None = None
) -> list[ReportRow]:
    """Newest first: the server's, and the caller's own."""
    where = _visible(reader, caller) | ({"verdict": verdict} if verdict else {})
    if before_id:
        where["created_at <"] = visible_report(reader, caller, before_id, deleted_too=True).created_at
    return reader.find(reports, where, "created_at DESC", limit)


def latest_report(reader: Reader, caller: Caller) -> ReportRow:
    for row in report_page(reader, caller, limit=1):
        return row
    raise missing("report")


def report_counts(reader: Reader, caller: Caller) -> dict[str, int]:
    where = _visible(reader, caller)
    counts = {verdict: reader.count(reports, where | {"verdict": verdict}) for verdict in get_args(Verdict)}
    return {"total": sum(counts.values()), **counts}


def reports_before(reader: Reader, time: str) -> list[ReportRow]:
    return reader.find(reports, {"deleted_at": "", "created_at <": time})


def visible_report(reader: Reader, caller: Caller, report_id: str, deleted_too: bool = False) -> ReportRow:
    row = report_by_id(reader, report_id)
    if row is None or (row.deleted_at and not deleted_too):
        raise missing("report")
    if row.account_id not in ("", caller.account_id) and not is_signed_in_operator(reader, caller):
        raise missing("report")
    return row


def report_details(reader: Reader, caller: Caller, row: ReportRow) -> Json:
    """The findings in documents that the caller may read. Only an operator sees what an operator submitted."""
    whole, sees_all = whole_report(reader, row), is_signed_in_operator(reader, caller)
    if sees_all and whole.submitted is not None:
        return whole.submitted
    access = Access(reader, caller.account_id)
    shown = [one for one in whole.findings if sees_all or access.readable(one.doc_id)]
    return {"findings": [{"docId": one.doc_id, "proofId": one.proof_id, "fault": one.fault} for one in shown]}


def _visible(reader: Reader, caller: Caller) -> Json:
    return {"deleted_at": ""} | (
        {} if is_signed_in_operator(reader, caller) else {"account_id IN": ["", caller.account_id]}
    )
