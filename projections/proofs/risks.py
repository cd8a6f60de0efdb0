"""Where models are used, and where proofs fail."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import get_args

from msgspec import Struct, field

from attestary.projections.documents.documents import DocumentRow
from attestary.projections.proofs.artifacts import Standing, count_passed
from attestary.projections.proofs.health import Condition, health_by_document
from attestary.projections.workspaces.workspaces import WorkspaceRow

THRESHOLDS = {"high": {"actions": 50, "failures": 3, "drift": 2}, "medium": {"actions": 20, "failures": 1, "drift": 1}}
RISKS = (*THRESHOLDS, "low")


class Hotspot(Struct, rename="camel"):
    doc_id: str
    doc_title: str
    workspace_id: str | None
    workspace_name: str | None
    ai_action_count: int
    verification_failures: int
    drift_events: int
    risk_level: str
    last_activity: str


class SafetySummary(Struct, rename="camel"):
    total_docs: int
    docs_with_ai: int = field(name="docsWithAI")
    total_ai_actions: int = field(name="totalAIActions")
    verification_rate: int  # Both rates are percentages.
    determinism_rate: int


class RecentAiAction(Struct, rename="camel"):
    doc_id: str
    doc_title: str
    action: str
    ts: str
    status: str


class ModelCount(Struct, rename="camel"):
    provider: str
    model: str
    call_count: int


class AiSafety(Struct, rename="camel"):
    workspace_id: str
    workspace_name: str
    summary: SafetySummary
    health: dict[str, int]
    recent_activity: list[RecentAiAction]
    top_providers: list[ModelCount]


def hotspots(
    documents: Mapping[str, DocumentRow], found: Sequence[Standing], *, workspace_names: Mapping[str, str], since: str
) -> list[Hotspot]:
    """The riskiest comes first. Actions count since that time, and failures for as long as they stand."""
    by_document = defaultdict(list)
    for one in found:
        by_document[one.proof.doc_id].append(one)
    spots = [_hotspot(documents[doc_id], workspace_names, own, since) for doc_id, own in by_document.items()]
    hot = [spot for spot in spots if spot.ai_action_count or spot.risk_level != "low"]
    return sorted(hot, key=lambda spot: (RISKS.index(spot.risk_level), -spot.ai_action_count))


def ai_safety(
    workspace: WorkspaceRow, documents: Mapping[str, DocumentRow], found: Sequence[Standing], now: str
) -> AiSafety:
    listed, by_ai = [one for one in found if not one.is_deleted], [one for one in found if one.proof.is_ai]
    reruns = [one.check.rerun == "pass" for one in found if one.check.rerun]
    conditions = Counter(health.status for health in health_by_document(list(documents), listed, now))
    models = Counter((one.proof.provider, one.proof.model) for one in by_ai)
    summary = SafetySummary(
        total_docs=len(documents),
        docs_with_ai=len({one.proof.doc_id for one in by_ai}),
        total_ai_actions=len(by_ai),
        verification_rate=100 * count_passed(listed) // max(len(listed), 1),
        determinism_rate=100 * sum(reruns) // len(reruns) if reruns else 100,
    )
    return AiSafety(
        workspace_id=workspace.id,
        workspace_name=workspace.name,
        summary=summary,
        health={condition: conditions[condition] for condition in get_args(Condition)},
        recent_activity=[_recent(documents[one.proof.doc_id], one) for one in by_ai[:10]],
        top_providers=[ModelCount(provider, model, calls) for (provider, model), calls in models.most_common(5)],
    )


def _recent(document: DocumentRow, one: Standing) -> RecentAiAction:
    status = "drift" if one.has_drifted and not one.check.fault else one.check.status
    return RecentAiAction(
        doc_id=document.id, doc_title=document.title, action=one.proof.short_action, ts=one.proof.time, status=status
    )


def _hotspot(document: DocumentRow, names: Mapping[str, str], found: Sequence[Standing], since: str) -> Hotspot:
    actions = sum(one.proof.is_ai and one.proof.time > since for one in found)
    failures = sum(one.check.fault is not None and not one.is_deleted for one in found)
    drift = sum(one.has_drifted and not one.is_deleted for one in found)
    counts = {"actions": actions, "failures": failures, "drift": drift}
    reached = (level for level, least in THRESHOLDS.items() if any(counts[key] >= least[key] for key in least))
    return Hotspot(
        doc_id=document.id,
        doc_title=document.title,
        workspace_id=document.workspace_id or None,
        workspace_name=names.get(document.workspace_id),
        ai_action_count=actions,
        verification_failures=failures,
        drift_events=drift,
        risk_level=next(reached, "low"),
        last_activity=found[0].proof.time,
    )
