"""What the routes of AI actions share."""

from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.proofs.wire import ProofReference
from attestary.commands.proofs.asking import AiPorts, ModelChoice
from attestary.domain.errors import Invalid
from attestary.domain.hashes import labelled
from attestary.domain.proofs.proof import Json
from attestary.projections.proofs.proofs import ProofRow

Seed = Annotated[str, Meta(max_length=200)] | Annotated[int, Meta(ge=-(2**53), le=2**53)] | None


class AiRequest(Struct, kw_only=True, rename="camel"):
    """Each may also come as a header: X-AI-Provider, X-AI-Model, X-AI-Seed."""

    provider: Literal["openai", "anthropic", "ollama", "dev", ""] | None = None
    model: Annotated[str, Meta(max_length=200)] | None = None
    seed: Seed = None


class Proven(Struct, rename="camel", kw_only=True):
    doc_id: str
    provider: str
    model: str
    proof: ProofReference
    proof_hash: str


def proven_fields(row: ProofRow) -> Json:
    return {"doc_id": row.doc_id, "provider": row.provider, "model": row.model, "proof_hash": labelled(row.sha256)}


def ai_ports(call: Call) -> AiPorts:
    services = call.services
    return AiPorts(models=services.models, metrics=services.metrics, announcements=services.announcements)


def model_choice(call: Call, body: AiRequest) -> ModelChoice:
    """What the body says comes before what the headers say."""
    given = {"provider": body.provider, "model": body.model, "seed": body.seed}
    merged = {
        name: call.request.get_header(f"x-ai-{name}") if one in (None, "") else one for name, one in given.items()
    }
    try:
        chosen = msgspec.convert(merged, AiRequest)
    except msgspec.ValidationError as error:
        raise Invalid("invalid_header", f"An X-AI header is not valid: {error}.") from None
    return ModelChoice(chosen.provider, chosen.model, chosen.seed)
