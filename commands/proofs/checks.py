from collections.abc import Mapping

from attestary.commands.ports.work import Work
from attestary.domain.documents.document import Document
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.proofs.checks import Checks, Damage, Fault, ProofsChecked
from attestary.domain.proofs.reports import Report, ReportWritten


def record_check(work: Work, doc_id: str, faults: Mapping[int, Fault | None]) -> bool:
    """False if the document was erased while it was being checked, which is no fault."""
    if not work.load(Document, doc_id).version:
        return False
    if faults:
        passed = [proof_id for proof_id, fault in faults.items() if fault is None]
        damaged = [Damage(proof_id, fault) for proof_id, fault in faults.items() if fault]
        work.load(Checks, doc_id).record(ProofsChecked(passed, damaged))
    return True


def write_report(work: Work, report_id: str, written: ReportWritten) -> None:
    """Two workers may finish the same night's report. The first counts."""
    report = work.load(Report, SYSTEM_TRAIL, report_id)
    if not report.version:
        report.record(written)


def delete_report(work: Work, report_id: str) -> None:
    work.load(Report, SYSTEM_TRAIL, report_id).existing().delete()
