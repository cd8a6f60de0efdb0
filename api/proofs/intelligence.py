"""Where models are used, and where proofs fail."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import timedelta
from typing import Literal, get_args

from msgspec import Struct, field

from attestary.api.documents.wire import Page, named_workspace
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.proofs.verifying import spot_checked
from attestary.api.proofs.watch import verified
from attestary.api.proofs.wire import readable_ids
from attestary.domain.log.read_model import Reader
from attestary.domain.times import now_text, shifted
from attestary.projections.documents.access import Access
from attestary.projections.documents.documents import DocumentRow
from attestary.projections.proofs.artifacts import Standing
from attestary.projections.proofs.health import Condition, health_by_document
from attestary.projections.proofs.usage import ProviderUsage, provider_usage
from attestary.projections.workspaces.members import membership, memberships

DAYS = {"24h": 1, "7d": 7, "30d": 30}
THRESHOLDS = {"high": {"actions": 50, "failures": 3, "drift": 2}, "medium": {"actions": 20, "failures": 1, "drift": 1}}
RISKS = (*THRESHOLDS, "low")

route = Routes(DOCUMENTS, "AI watch")


class HotspotQuery(Page):
    period: Literal["24h", "7d", "30d"] = "24h"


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


class Hotspots(Struct):
    period: str
    hotspots: list[Hotspot]
    thresholds: dict[str, dict[str, int]]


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


@route("GET /ai/watch/providers", allow=account_holder)
def get_provider_usage(call: Call) -> ProviderUsage:
    return call.read(lambda reader: provider_usage(reader, readable_ids(call, reader)))


@route("GET /ai/watch/hotspots", allow=account_holder)
def list_hotspots(call: Call, query: HotspotQuery) -> Hotspots:
    """The riskiest comes first. Actions count within the period, and failures for as long as they stand."""
    account_id, since = call.caller.account_id, shifted(now_text(), -timedelta(days=DAYS[query.period]))
    documents = call.read(lambda reader: _documents(reader, account_id, named_workspace(call)))
    names = {one.workspace.id: one.workspace.name for one in call.read(lambda reader: memberships(reader, account_id))}
    by_document = defaultdict(list)
    for one in spot_checked(call.services, documents, deleted_too=True):
        by_document[one.proof.doc_id].append(one)
    spots = [_hotspot(documents[doc_id], names, found, since) for doc_id, found in by_document.items()]
    hot = [spot for spot in spots if spot.ai_action_count or spot.risk_level != "low"]
    hot.sort(key=lambda spot: (RISKS.index(spot.risk_level), -spot.ai_action_count))
    return Hotspots(query.period, hot[: query.size(10, 50)], THRESHOLDS)


@route("GET /workspaces/{id}/ai-safety", allow=account_holder)
def get_ai_safety(call: Call, workspace_id: str) -> AiSafety:
    """Over the workspace's documents that you may read."""
    workspace = call.read(lambda reader: membership(reader, workspace_id, call.caller.account_id)).workspace
    documents = call.read(lambda reader: _documents(reader, call.caller.account_id, workspace_id))
    found = spot_checked(call.services, documents, deleted_too=True)
    listed, by_ai = [one for one in found if not one.is_deleted], [one for one in found if one.proof.is_ai]
    reruns = [one.check.rerun == "pass" for one in found if one.check.rerun]
    rates = 100 * verified(listed) // max(len(listed), 1), 100 * sum(reruns) // len(reruns) if reruns else 100
    conditions = Counter(health.status for health in health_by_document(list(documents), listed, now_text()))
    models = Counter((one.proof.provider, one.proof.model) for one in by_ai)
    return AiSafety(
        workspace.id,
        workspace.name,
        SafetySummary(len(documents), len({one.proof.doc_id for one in by_ai}), len(by_ai), *rates),
        {condition: conditions[condition] for condition in get_args(Condition)},
        [_recent(documents[one.proof.doc_id], one) for one in by_ai[:10]],
        [ModelCount(*key, calls) for key, calls in models.most_common(5)],
    )


def _documents(reader: Reader, account_id: str, workspace_id: str) -> dict[str, DocumentRow]:
    return {row.id: row for row in Access(reader, account_id).documents(workspace_id)}


def _recent(document: DocumentRow, one: Standing) -> RecentAiAction:
    status = "drift" if one.has_drifted and not one.check.fault else one.check.status
    return RecentAiAction(document.id, document.title, one.proof.short_action, one.proof.time, status)


def _hotspot(document: DocumentRow, names: dict[str, str], found: Sequence[Standing], since: str) -> Hotspot:
    actions = sum(one.proof.is_ai and one.proof.time > since for one in found)
    failures = sum(one.check.fault is not None and not one.is_deleted for one in found)
    drift = sum(one.has_drifted and not one.is_deleted for one in found)
    counts = {"actions": actions, "failures": failures, "drift": drift}
    risk = next(
        (level for level, least in THRESHOLDS.items() if any(counts[key] >= least[key] for key in least)), "low"
    )
    place = document.id, document.title, document.workspace_id or None, names.get(document.workspace_id)
    return Hotspot(*place, actions, failures, drift, risk, found[0].proof.time)
