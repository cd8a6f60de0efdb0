"""What verification found. One event covers all the proofs of a document that were checked together."""

from typing import Literal

from msgspec import Struct

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

Fault = Literal["file_altered", "file_missing", "event_altered", "event_missing"]
Status = Literal["pending", "pass", "fail", "miss"]

FAULTS: dict[Fault, tuple[str, str]] = {
    "file_altered": ("Hash mismatch", "The stored file is not the one that the proof records."),
    "file_missing": ("File missing", "The file that the proof records is gone from the file store."),
    "event_altered": ("Hash mismatch", "The proof's event no longer matches the trail's tree."),
    "event_missing": ("Proof missing", "The proof's event is gone from the trail, and was not erased."),
}


class Damage(Struct, frozen=True):
    proof_id: int
    fault: Fault


class ProofsChecked(Event):
    TOPIC = "checks.hashed"
    TEXT = "Verified {count:proof}, and found {faults:fault}"
    KEPT = ""
    passed: list[int]
    damaged: list[Damage]

    @property
    def count(self) -> int:
        return len(self.passed) + self.faults

    @property
    def faults(self) -> int:
        return len(self.damaged)


class ModelRerun(Event):
    TOPIC = "checks.model_rerun"
    TEXT = "Asked the model again for proof {proof_id}: {outcome}"
    KEPT = ""
    proof_id: int
    outcome: Literal["pass", "drift"]
    model: str
    output: str


class Checks(Aggregate):
    KIND = "checks"


def status_of(fault: Fault | None) -> Status:
    return "pass" if fault is None else "miss" if fault.endswith("missing") else "fail"
