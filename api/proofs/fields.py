import msgspec

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.rate_limits import Limit
from attestary.api.proofs.asking import AiAction, Answer, ModelChoice
from attestary.api.proofs.wire import reference
from attestary.api.proofs.writing import Proven, proven
from attestary.commands.ports.ai import Models, Prompt, complete_as
from attestary.commands.proofs.prompts import detecting
from attestary.domain.proofs.fields import FIELD_TYPES, DetectedField, FieldType, Sightings, located
from attestary.domain.proofs.proof import Json
from attestary.projections.proofs.proofs import ProofRow

route = Routes(DOCUMENTS, "AI")


class DetectionOrder(ModelChoice):
    text: str
    field_types: list[FieldType] | None = None


class Detection(Proven):
    fields: list[DetectedField]


@route("POST /docs/{id}/ai/detectFields", allow=account_holder, limit=Limit("ai fields", 50, 3600))
def detect_fields(call: Call, doc_id: str, body: DetectionOrder) -> Detection:
    """Each `value` is exactly the text from `start` to `end`, in UTF-16 units."""
    wanted = list(dict.fromkeys(body.field_types or FIELD_TYPES))

    def answer(models: Models, prompt: Prompt) -> Answer:
        sightings, completion = complete_as(models, prompt, Sightings)
        fields = located(body.text, sightings.fields, wanted)
        return Answer(completion, {"text": completion.text, "fields": msgspec.to_builtins(fields)})

    def reply(row: ProofRow, output: Json) -> Detection:
        fields = msgspec.convert(output["fields"], list[DetectedField])
        return Detection(fields, **proven(row), proof=reference(row, str))

    given = {"text": body.text, "fieldTypes": wanted}
    return AiAction(call, doc_id, "detectFields", body).ask(detecting(wanted), body.text, given, reply, answer)
