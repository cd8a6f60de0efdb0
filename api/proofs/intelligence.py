"""Where models are used, and where proofs fail."""

from typing import Literal

from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.paging import Page
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import as_it_is
from attestary.commands.proofs.spot_checks import check_ai_safety, find_hotspots
from attestary.domain.log.read_model import Reader
from attestary.projections.proofs.risks import THRESHOLDS, AiSafety, Hotspot
from attestary.projections.proofs.usage import ProviderUsage, provider_usage

DAYS = {"24h": 1, "7d": 7, "30d": 30}

route = Routes(DOCUMENTS, "AI watch")


class HotspotQuery(Page):
    period: Literal["24h", "7d", "30d"] = "24h"


class Hotspots(Struct):
    period: str
    hotspots: list[Hotspot]
    thresholds: dict[str, dict[str, int]]


@route("GET /ai/watch/providers", allow=account_holder)
def get_provider_usage(call: Call, reader: Reader) -> ProviderUsage:
    """How much each AI provider and model was used."""
    return provider_usage(reader, call.caller, call.workspace_id)


@route("GET /ai/watch/hotspots", allow=account_holder)
def list_hotspots(call: Call, query: HotspotQuery) -> Hotspots:
    """The riskiest comes first. Actions count within the period, and failures for as long as they stand."""
    return call.run(
        lambda context: find_hotspots(context, call.workspace_id, days=DAYS[query.period], files=call.services.files),
        reply=lambda found: Hotspots(
            period=query.period, hotspots=found[: query.size(usual=10, most=50)], thresholds=THRESHOLDS
        ),
    )


@route("GET /workspaces/{id}/ai-safety", allow=account_holder)
def get_ai_safety(call: Call, workspace_id: str) -> AiSafety:
    """Over the workspace's documents that you may read."""
    return call.run(lambda context: check_ai_safety(context, workspace_id, files=call.services.files), reply=as_it_is)
