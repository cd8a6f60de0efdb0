"""What happened to a document and has no proof."""

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.proofs.proof import Json


class ActionReported(Event):
    """A client's word for what it did."""

    TOPIC = "provenance.reported"
    TEXT = "Reported the action {action}"
    KEPT = ""
    action: str
    preview: str | None
    details: Json | None


class ModelFailed(Event):
    TOPIC = "provenance.model_failed"
    TEXT = "Got no usable answer from {provider} for {action} ({code})"
    KEPT = ""
    action: str
    provider: str
    model: str
    code: str
    elapsed_ms: int


class Provenance(Aggregate):
    KIND = "provenance"
