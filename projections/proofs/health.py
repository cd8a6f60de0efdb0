"""How far a document's proofs can be trusted."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from typing import Literal

from msgspec import Struct, field

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.reports import Totals
from attestary.domain.times import shifted
from attestary.projections.proofs.artifacts import Standing, document_artifacts

Condition = Literal["healthy", "stale", "unverified", "failed"]

FRESH = timedelta(days=7)


class HashTally(Struct):
    total: int
    passed: int = field(name="pass")
    fail: int
    miss: int


class ComposeTally(Struct):
    total: int
    passed: int = field(name="pass")
    drift: int
    miss: int  # The proof is gone or altered.


class ProofHealth(Struct, rename="camel"):
    doc_id: str
    status: Condition
    score: int
    exports: HashTally
    compose: ComposeTally
    other: HashTally
    last_verified: str | None
    last_activity: str | None


class Determinism(Struct, rename="camel"):
    doc_id: str
    total: int
    checked: int
    passed: int = field(name="pass")
    drift: int
    last_checked: str | None
    rate: float


def health_by_document(doc_ids: Sequence[str], found: Sequence[Standing], now: str) -> list[ProofHealth]:
    own: dict[str, list[Standing]] = {doc_id: [] for doc_id in doc_ids}
    for one in found:
        own[one.proof.doc_id].append(one)
    return [_health_of(doc_id, own[doc_id], now) for doc_id in doc_ids]


def _health_of(doc_id: str, found: Sequence[Standing], now: str) -> ProofHealth:
    exports, composed, others = _by_kind(found)
    status, score = _condition(found, now)
    return ProofHealth(
        doc_id=doc_id,
        status=status,
        score=score,
        exports=hash_tally(exports),
        compose=compose_tally(composed),
        other=hash_tally(others),
        last_verified=max((one.check.checked_at for one in found), default="") or None,
        last_activity=max((one.proof.time for one in found), default=None),
    )


def add_up(totals: Totals, found: Sequence[Standing]) -> None:
    exported, composed, others = _by_kind(found)
    exports, compose, other = hash_tally(exported), compose_tally(composed), hash_tally(others)
    totals.exports_pass += exports.passed
    totals.exports_fail += exports.fail
    totals.exports_miss += exports.miss
    totals.compose_pass += compose.passed
    totals.compose_drift += compose.drift
    totals.compose_miss += compose.miss
    totals.other_pass += other.passed
    totals.other_fail += other.fail + other.miss


def compose_determinism(reader: Reader, caller: Caller, doc_id: str) -> Determinism:
    composed = [one.check for one in document_artifacts(reader, caller, doc_id) if one.proof.is_compose]
    reruns = Counter(check.rerun for check in composed)
    checked = reruns["pass"] + reruns["drift"]
    return Determinism(
        doc_id=doc_id,
        total=len(composed),
        checked=checked,
        passed=reruns["pass"],
        drift=reruns["drift"],
        last_checked=max((check.rerun_at for check in composed), default="") or None,
        rate=reruns["pass"] / checked if checked else 1.0,
    )


def _condition(found: Sequence[Standing], now: str) -> tuple[Condition, int]:
    if any(one.check.fault or one.has_drifted for one in found):
        return "failed", 0
    passed = sum(one.check.status == "pass" for one in found)
    if not found or passed < len(found):
        return "unverified", 1 + 48 * passed // max(len(found), 1)
    fresh = sum((one.check.checked_at or one.proof.time) > shifted(now, -FRESH) for one in found)
    return ("healthy", 100) if fresh == len(found) else ("stale", 50 + 29 * fresh // len(found))


def _by_kind(found: Sequence[Standing]) -> tuple[list[Standing], list[Standing], list[Standing]]:
    return (
        [one for one in found if one.proof.is_export],
        [one for one in found if one.proof.is_compose],
        [one for one in found if not (one.proof.is_export or one.proof.is_compose)],
    )


def hash_tally(found: Sequence[Standing]) -> HashTally:
    counts = Counter(one.check.status for one in found)
    return HashTally(total=len(found), passed=counts["pass"], fail=counts["fail"], miss=counts["miss"])


def compose_tally(found: Sequence[Standing]) -> ComposeTally:
    counts = Counter("miss" if one.check.fault else "drift" if one.has_drifted else one.check.status for one in found)
    return ComposeTally(total=len(found), passed=counts["pass"], drift=counts["drift"], miss=counts["miss"])
