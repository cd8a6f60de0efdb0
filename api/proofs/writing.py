"""AI actions that propose new text. None changes the document."""

from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.rate_limits import Limit
from attestary.api.proofs.asking import AiAction, Answer, ModelChoice
from attestary.api.proofs.wire import ProofReference, reference
from attestary.commands.ports.ai import Models, Prompt, Providers
from attestary.commands.proofs import prompts
from attestary.domain.errors import Invalid
from attestary.domain.hashes import labelled
from attestary.domain.proofs.proof import Json
from attestary.domain.times import unix_microseconds
from attestary.projections.proofs.proofs import ProofRow

COMPOSITIONS = Limit("ai compose", 10, 3600)

Language = Annotated[str, Meta(pattern="^([A-Za-z][A-Za-z0-9 ()_-]{1,39})?$")]

route = Routes(DOCUMENTS, "AI")


class ComposeOrder(ModelChoice):
    prompt: str
    language: Language | None = None
    system_prompt: Annotated[str, Meta(max_length=50_000)] | None = None
    max_tokens: Annotated[int, Meta(ge=1, le=128_000)] | None = None


class TranslateOrder(ModelChoice):
    text: str
    target_language: Language
    source_language: Language | None = None


class ActionOrder(ModelChoice):
    selection_text: str


class Proven(Struct, rename="camel", kw_only=True):
    doc_id: str
    provider: str
    model: str
    proof: ProofReference
    proof_hash: str


class Composition(Proven):
    proposal_text: str
    truncated: bool


class Translation(Proven):
    translated_text: str
    source_language: str
    target_language: str


class ActionProposal(Struct, rename="camel"):
    action: str
    proposal_text: str
    proposal_kind: str
    proof_id: int
    proof_path: str
    outputs_hash: str
    elapsed_ms: int
    notes: list[str]
    provenance_id: int
    actor: str
    ok: bool = True


@route("GET /ai/providers", allow=account_holder)
def list_ai_providers(call: Call) -> Providers:
    """Those that are configured."""
    return call.services.models.providers()


@route("POST /docs/{id}/ai/compose", allow=account_holder, limit=COMPOSITIONS)
def compose(call: Call, doc_id: str, body: ComposeOrder) -> Composition:
    """`truncated` says that the text ran into `maxTokens`."""

    def answer(models: Models, prompt: Prompt) -> Answer:
        completion = models.complete(prompt)
        return Answer(completion, {"text": completion.text, "truncated": completion.truncated})

    def reply(row: ProofRow, output: Json) -> Composition:
        return Composition(output["text"], output["truncated"], **proven(row), proof=reference(row))

    system, given = prompts.composing(body.system_prompt, body.language), {"prompt": body.prompt}
    return AiAction(call, doc_id, "compose", body).ask(system, body.prompt, given, reply, answer, body.max_tokens)


@route("POST /docs/{id}/ai/translate", allow=account_holder, limit=Limit("ai translate", 30, 3600))
def translate(call: Call, doc_id: str, body: TranslateOrder) -> Translation:
    action = AiAction(call, doc_id, "translate", body)
    source, target = body.source_language or "auto", body.target_language
    if target in ("", "auto"):
        raise Invalid("invalid_language", "`targetLanguage` must name a language, such as es.")

    def reply(row: ProofRow, output: Json) -> Translation:
        return Translation(output["text"], source, target, **proven(row), proof=reference(row, str))

    given = {"text": body.text, "sourceLanguage": source, "targetLanguage": target}
    return action.ask(prompts.translating(source, target), body.text, given, reply)


@route("POST /docs/{id}/ai/{action}", allow=account_holder, limit=Limit("ai actions", 20, 3600))
def run_ai_action(call: Call, doc_id: str, name: str, body: ActionOrder) -> ActionProposal:
    """summarize, extract_tasks or rewrite_for_clarity."""
    action = AiAction(call, doc_id, "action", body)
    if name not in prompts.ACTIONS:
        raise Invalid("unknown_action", f"The actions are {', '.join(prompts.ACTIONS)}.")
    system, placement = prompts.ACTIONS[name]

    def reply(row: ProofRow, output: Json) -> ActionProposal:
        proof = row.id, row.packet_path, labelled(row.output_sha256), row.elapsed_ms
        notes, entry = [f"Written by {row.model} ({row.provider})."], unix_microseconds(row.time)
        return ActionProposal(name, output["text"], placement, *proof, notes, entry, call.caller.account_id)

    return action.ask(system, body.selection_text, {"action": name, "text": body.selection_text}, reply)


def proven(row: ProofRow) -> Json:
    return {"doc_id": row.doc_id, "provider": row.provider, "model": row.model, "proof_hash": labelled(row.sha256)}
