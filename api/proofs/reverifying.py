from collections.abc import Iterable

from msgspec import Struct

from attestary.api.documents.wire import Id, read_as
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.rate_limits import Limit
from attestary.api.proofs.reports import new_report_id
from attestary.api.proofs.sweeping import every_document, sweep
from attestary.api.proofs.wire import readable_ids
from attestary.commands.ports.work import Work
from attestary.commands.proofs.checks import write_report
from attestary.domain.proofs.checks import FAULTS, Fault
from attestary.projections.accounts.accounts import is_signed_in_operator

route = Routes(DOCUMENTS, "AI watch")


class ReverifyOrder(Struct, rename="camel"):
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
def reverify(call: Call, body: ReverifyOrder) -> Reverified:
    """Hashes proofs again and writes a report: of one document, or all that you may read, or for an operator, all."""
    services, caller, scope = call.services, call.caller, call.caller.account_id
    doc_ids: Iterable[str]
    if doc_id := body.doc_id:
        doc_ids = read_as(call, doc_id, "viewer", lambda _: [doc_id], hidden=True)
    elif call.read(lambda reader: is_signed_in_operator(reader, caller)):
        doc_ids, scope = every_document(services), ""
    else:
        doc_ids = call.read(lambda reader: readable_ids(call, reader))
    written, report_id = sweep(services, caller, doc_ids, "manual", scope), new_report_id()
    failures = [
        FailedProof(one.proof_id, one.doc_id, FAULTS[one.fault][0], one.fault)
        for one in written.findings
        if one.fault != "drift"
    ]

    def step(work: Work) -> Reverified:
        write_report(work, report_id, written)
        totals = written.totals
        return Reverified(totals.intact + totals.failed, totals.intact, totals.failed, failures, report_id)

    return call.commit(step)
