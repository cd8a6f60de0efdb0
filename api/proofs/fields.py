import msgspec

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.proofs.ai import AiRequest, Proven, ai_ports, model_choice, proven_fields
from attestary.api.proofs.wire import reference
from attestary.commands.ports.limits import Limit
from attestary.commands.proofs import ai_actions
from attestary.domain.proofs.fields import DetectedField, FieldType

route = Routes(DOCUMENTS, "AI")


class DetectionRequest(AiRequest):
    text: str
    field_types: list[FieldType] | None = None


class Detection(Proven):
    fields: list[DetectedField]


@route("POST /docs/{id}/ai/detectFields", allow=account_holder, limit=Limit("ai fields", 50, 3600))
def detect_fields(call: Call, doc_id: str, body: DetectionRequest) -> Detection:
    """Each `value` is exactly the text from `start` to `end`, in UTF-16 units."""
    return call.run(
        lambda context: ai_actions.detect_fields(
            context, ai_ports(call), doc_id, model_choice(call, body), text=body.text, types=body.field_types
        ),
        reply=lambda answer: Detection(
            fields=msgspec.convert(answer.output["fields"], list[DetectedField]),
            proof=reference(answer.proof, str),
            **proven_fields(answer.proof),
        ),
    )
