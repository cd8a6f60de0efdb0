"""How far one document can be trusted."""

from contextlib import suppress
from typing import Annotated

from msgspec import Meta, Struct, field

from attestary.api.documents.wire import Id, read_as
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, account_reader
from attestary.api.proofs.verifying import intact_proof, spot_checked
from attestary.api.services import Services
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.yjs.updates import utf16_length
from attestary.domain.errors import Conflict
from attestary.domain.times import now_text, unix_milliseconds
from attestary.projections.documents.access import Access
from attestary.projections.proofs.artifacts import Standing, standings
from attestary.projections.proofs.health import ProofHealth, health_by_document
from attestary.projections.proofs.proofs import ProofRow

MOST_RANGES = 200

route = Routes(DOCUMENTS, "Proofs")


class HealthOrder(Struct, rename="camel"):
    doc_ids: Annotated[list[Id], Meta(max_length=1000)]


class HealthResults(Struct):
    results: list[ProofHealth]


class Determinism(Struct, rename="camel"):
    doc_id: str
    total: int
    checked: int
    passed: int = field(name="pass")
    drift: int
    last_checked: str | None
    rate: float


class AiRange(Struct):
    id: int
    kind: str
    start: int
    end: int
    located: bool  # The model's words stand there now.
    ts: int
    provider: str
    model: str


class AiRanges(Struct, rename="camel"):
    doc_id: str
    ranges: list[AiRange]


@route("GET /docs/{id}/proof-health", allow=account_holder)
def get_proof_health(call: Call, doc_id: str) -> ProofHealth:
    read_as(call, doc_id, "viewer", lambda _: None, hidden=True)
    return health_by_document([doc_id], spot_checked(call.services, [doc_id]), now_text())[0]


@route("POST /docs/proof-health/batch", allow=account_reader)
def get_proof_healths(call: Call, body: HealthOrder) -> HealthResults:
    """A document that you may not read is left out."""
    wanted, account_id = dict.fromkeys(body.doc_ids), call.caller.account_id
    doc_ids = call.read(lambda reader: list(filter(Access(reader, account_id).readable, wanted)))
    return HealthResults(health_by_document(doc_ids, spot_checked(call.services, doc_ids), now_text()))


@route("GET /docs/{id}/compose-determinism", allow=account_holder)
def get_compose_determinism(call: Call, doc_id: str) -> Determinism:
    """A model is asked again only by a `verify:compose` job."""
    composed = [one.check for one in _standings(call, doc_id) if one.proof.is_compose]
    passed, drift = (sum(check.rerun == outcome for check in composed) for outcome in ("pass", "drift"))
    last, checked = max((check.rerun_at for check in composed), default="") or None, passed + drift
    return Determinism(doc_id, len(composed), checked, passed, drift, last, passed / checked if checked else 1.0)


@route("GET /docs/{id}/ai-ranges", allow=account_holder)
def get_ai_ranges(call: Call, doc_id: str) -> AiRanges:
    """Where a model's words stand in the text now. If they are not there: the selection that was sent, or 0 to 0."""
    rows = [one.proof for one in _standings(call, doc_id) if one.proof.is_ai and one.proof.action != "ai:detectFields"]
    text = call.read(lambda reader: body_of(reader, doc_id)).text
    return AiRanges(doc_id, [_range_of(call.services, row, text) for row in rows[:MOST_RANGES]])


def _standings(call: Call, doc_id: str) -> list[Standing]:
    return read_as(call, doc_id, "viewer", lambda reader: standings(reader, [doc_id]), hidden=True)


def _range_of(services: Services, row: ProofRow, text: str) -> AiRange:
    start, end = (row.facts.get("selection", {}).get(edge, 0) for edge in ("start", "end"))
    places = []
    with suppress(Conflict):
        lines = intact_proof(services, row).deed.output["text"].strip().splitlines()
        words = "\n".join(filter(str.strip, lines))  # A document's text has no blank lines between paragraphs.
        places = [at for at in (text.find(words, start), text.rfind(words, 0, start + len(words))) if at >= 0]
    if places:
        start = utf16_length(text[: min(places, key=lambda at: abs(at - start))])
        end = start + utf16_length(words)
    return AiRange(row.id, row.action, start, end, bool(places), unix_milliseconds(row.time), row.provider, row.model)
