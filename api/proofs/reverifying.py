from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Id
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.ports.limits import Limit
from attestary.commands.proofs import reports
from attestary.commands.proofs.reports import NewReport
from attestary.domain.proofs.checks import FAULTS, Fault

route = Routes(DOCUMENTS, "AI watch")


class ReverifyRequest(Struct, rename="camel"):
    doc_id: Id | None = None


class FailedProof(Struct, rename="camel"):
    id: int
    doc_id: str
    error: str
    fault: Fault


class Reverified(Struct, rename="camel"):
    total: int
    verified: int
    failed: int
    failures: list[FailedProof]
    report_id: str


@route("POST /ai/watch/reverify", allow=account_holder, limit=Limit("reverifications", 120, 600))
def reverify(call: Call, body: ReverifyRequest) -> Reverified:
    """Hashes proofs again and writes a report: of one document, or all that you may read, or for an operator, all."""
    services = call.services
    return call.run(
        lambda context: reports.reverify(
            context, doc_id=body.doc_id, workspace_id=call.workspace_id, files=services.files, metrics=services.metrics
        ),
        reply=_reverified_response,
    )


def _reverified_response(report: NewReport) -> Reverified:
    totals = report.written.totals
    failures = [
        FailedProof(id=one.proof_id, doc_id=one.doc_id, error=FAULTS[one.fault][0], fault=one.fault)
        for one in report.written.findings
        if one.fault != "drift"
    ]
    return Reverified(
        total=totals.intact + totals.failed,
        verified=totals.intact,
        failed=totals.failed,
        failures=failures,
        report_id=report.id,
    )
