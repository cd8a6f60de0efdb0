from msgspec import Struct

from attestary.domain.documents.items import missing
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.proofs.reports import Report, ReportDeleted, ReportRestored, ReportWritten, Totals, Verdict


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
        about = event.verdict, event.totals, event.triggered_by, event.account_id
        rows.put(ReportRow(event.key, time, *about, event.submitted is not None))
    else:
        rows.update(deleted_at=time if isinstance(event, ReportDeleted) else "")


def report_by_id(reader: Reader, report_id: str) -> ReportRow | None:
    return reader.get(reports, Report.stream(SYSTEM_TRAIL, report_id))


def whole_report(reader: Reader, row: ReportRow) -> ReportWritten:
    [(_, written)] = reader.stream_entries(Report.stream(SYSTEM_TRAIL, row.id), 0, 1)
    if not isinstance(written, ReportWritten):
        raise missing("report")
    return written
