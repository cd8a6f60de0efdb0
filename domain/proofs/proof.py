"""A proof is one event, alone in its stream. No command loads it again, so damage to it can stop nothing else."""

from typing import Any

import msgspec
from msgspec import Struct

from attestary.domain.hashes import labelled
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

Json = dict[str, Any]

COMPOSE = "ai:compose"

_PACKET_KINDS = {"ai:constrainedRewrite": "ai:rewriteConstrained"}


class ModelCall(Struct, frozen=True, rename="camel", omit_defaults=True):
    """The request as it went out. A field at its default is left out of packets, so older ones keep their bytes."""

    provider: str
    model: str  # As the provider named it in its reply.
    requested_model: str | None
    system: str
    user: str
    max_tokens: int
    seed: int | None
    temperature: float | None
    input_tokens: int
    output_tokens: int
    json_schema: Json | None = None
    sent_model: str | None = None  # Only where the reply names it otherwise.


class ProvenFile(Struct, frozen=True):
    id: str
    name: str
    sha256: str
    size: int


class ProofRecord(Struct, frozen=True, omit_defaults=True):
    """What was done. Each hash is of the main text or file on its side."""

    action: str
    input: Json
    output: Json
    input_sha256: str
    output_sha256: str
    elapsed_ms: int = 0
    call: ModelCall | None = None
    file: ProvenFile | None = None


class ProofRecorded(Event):
    TOPIC = "proof.recorded"
    TEXT = "Recorded proof {id}, of {deed.action}"
    KEPT = ""  # What happened stays proven, even when its effect is undone.
    id: int
    deed: ProofRecord

    def packet(self) -> bytes:
        """These exact bytes are served and hashed, so their form can never change."""
        deed, call = self.deed, self.deed.call
        packet = {
            "id": str(self.id),
            "kind": _PACKET_KINDS.get(deed.action, deed.action),
            "timestamp": self.header.time,
            "docId": self.header.trail,
            "actor": {"type": "ai", "provider": call.provider, "model": call.model} if call else {"type": "user"},
            "input": deed.input,
            "output": deed.output,
            "hashes": {"input": labelled(deed.input_sha256), "output": labelled(deed.output_sha256)},
            "meta": {
                "requestedBy": self.header.actor,
                "eventIndex": self.header.index,
                "elapsedMs": deed.elapsed_ms,
                "parameters": call,
            },
        }
        return msgspec.json.encode(packet, order="sorted")


class Proof(Aggregate):
    KIND = "proof"
