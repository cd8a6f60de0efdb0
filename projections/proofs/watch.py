"""Sums over AI actions and exports."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from statistics import fmean

from msgspec import Struct
from msgspec.structs import asdict

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.domain.times import now_text, shifted, unix_microseconds
from attestary.projections.documents.access import readable_ids
from attestary.projections.proofs.artifacts import Standing, count_passed, standings
from attestary.projections.proofs.health import ComposeTally, HashTally, compose_tally, hash_tally
from attestary.projections.proofs.proofs import ProofRow


class WatchSummary(Struct, rename="camel"):
    total: int
    by_action: dict[str, int]
    avg_elapsed_ms: int
    last24h: int
    verification_rate: float


class ExportsSummary(HashTally, rename="camel"):
    total_exports: int
    verified: int
    failed: int
    by_type: dict[str, int]
    total_by_kind: dict[str, int]
    by_kind: dict[str, HashTally]


class ComposeSummary(ComposeTally, rename="camel"):
    total_composes: int
    verified: int
    by_provider: dict[str, int]
    rerun: bool


def watch_summary(proofs: Sequence[Standing]) -> WatchSummary:
    found, yesterday = _watched(proofs), shifted(now_text(), -timedelta(days=1))
    return WatchSummary(
        total=len(found),
        by_action=Counter(one.proof.short_action for one in found),
        avg_elapsed_ms=round(fmean([one.proof.elapsed_ms for one in found] or [0])),
        last24h=sum(one.proof.time > yesterday for one in found),
        verification_rate=round(count_passed(found) / max(len(found), 1), 4),
    )


def exports_summary(proofs: Sequence[Standing]) -> ExportsSummary:
    found = [one for one in proofs if one.proof.is_export and not one.is_deleted]
    by_type = {"pdf": 0, "docx": 0} | Counter(one.proof.short_action for one in found)
    return ExportsSummary(
        **asdict(hash_tally(found)),
        total_exports=len(found),
        verified=count_passed(found),
        failed=sum(one.check.fault is not None for one in found),
        by_type=by_type,
        total_by_kind=by_type,
        by_kind={kind: hash_tally([one for one in found if one.proof.short_action == kind]) for kind in by_type},
    )


def compose_summary(proofs: Sequence[Standing]) -> ComposeSummary:
    found = [one for one in proofs if one.proof.is_compose]
    return ComposeSummary(
        **asdict(compose_tally(found)),
        total_composes=len(found),
        verified=count_passed(found),
        by_provider=Counter(one.proof.provider for one in found),
        rerun=any(one.check.rerun for one in found),
    )


def watched_proofs(
    reader: Reader, caller: Caller, workspace_id: str, *, before: int | None, limit: int
) -> list[ProofRow]:
    """Newest first. `before` is in microseconds."""
    found = standings(reader, readable_ids(reader, caller, workspace_id), deleted_too=True)
    rows = [one.proof for one in _watched(found) if before is None or unix_microseconds(one.proof.time) < before]
    return sorted(rows, key=lambda row: row.time, reverse=True)[:limit]


def _watched(found: Sequence[Standing]) -> list[Standing]:
    return [one for one in found if one.proof.is_ai or one.proof.is_export]
