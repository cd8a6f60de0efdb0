"""Verification reports. They lie on the system trail, so they name documents and accounts by id only."""

from typing import Literal

from msgspec import Struct

from attestary.domain.documents.items import Deletion, Item, ItemDeleted, ItemRestored
from attestary.domain.log.event import Event
from attestary.domain.proofs.checks import Fault
from attestary.domain.proofs.proof import Json

Verdict = Literal["pass", "fail", "partial"]

MOST_FINDINGS = 1000


class Totals(Struct, rename="camel"):
    exports_pass: int = 0
    exports_fail: int = 0
    exports_miss: int = 0
    compose_pass: int = 0
    compose_drift: int = 0
    compose_miss: int = 0
    other_pass: int = 0
    other_fail: int = 0

    @property
    def failed(self) -> int:
        return self.exports_fail + self.exports_miss + self.compose_miss + self.other_fail

    @property
    def intact(self) -> int:
        return self.exports_pass + self.compose_pass + self.compose_drift + self.other_pass


class Finding(Struct, frozen=True):
    doc_id: str
    proof_id: int
    fault: Fault | Literal["drift"]


class ReportWritten(Event):
    TOPIC = "report.written"
    TEXT = "Wrote the verification report {key}: {verdict}"
    KEPT = ""
    verdict: Verdict
    totals: Totals
    triggered_by: str
    findings: list[Finding]
    account_id: str = ""  # Set when it covers only this account's documents, and is shown to no other.
    submitted: Json | None = None  # Set when an operator handed it in, and this server checked nothing.

    @property
    def key(self) -> str:
        return self.header.key


class ReportDeleted(ItemDeleted):
    TOPIC = "report.deleted"
    TEXT = "Deleted the verification report {key}"


class ReportRestored(ItemRestored):
    TOPIC = "report.restored"
    TEXT = "Restored the verification report {key}"


class Report(Item):
    KIND = "report"
    DELETION = Deletion(ReportDeleted, ReportRestored)


def verdict_on(totals: Totals, findings: list[Finding]) -> Verdict:
    """Drift, or damage to an artifact that was deleted, is a finding but no failure."""
    return "fail" if totals.failed else "partial" if findings else "pass"
