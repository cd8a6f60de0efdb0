"""AI actions that propose new text. None changes the document."""

from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.proofs.ai import AiRequest, Proven, ai_ports, model_choice, proven_fields
from attestary.api.proofs.wire import reference
from attestary.commands.ports.ai import Providers
from attestary.commands.ports.limits import Limit
from attestary.commands.proofs import ai_actions, prompts
from attestary.commands.proofs.asking import ProvenAnswer
from attestary.commands.proofs.limits import COMPOSITIONS
from attestary.domain.hashes import labelled
from attestary.domain.times import unix_microseconds

Language = Annotated[str, Meta(pattern="^([A-Za-z][A-Za-z0-9 ()_-]{1,39})?$")]

route = Routes(DOCUMENTS, "AI")


class ComposeRequest(AiRequest):
    prompt: str
    language: Language | None = None
    system_prompt: Annotated[str, Meta(max_length=50_000)] | None = None
    max_tokens: Annotated[int, Meta(ge=1, le=128_000)] | None = None


class TranslateRequest(AiRequest):
    text: str
    target_language: Language
    source_language: Language | None = None


class ActionRequest(AiRequest):
    selection_text: str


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
def compose(call: Call, doc_id: str, body: ComposeRequest) -> Composition:
    """`truncated` says that the text ran into `maxTokens`."""
    return call.run(
        lambda context: ai_actions.compose(
            context,
            ai_ports(call),
            doc_id,
            model_choice(call, body),
            prompt=body.prompt,
            system_prompt=body.system_prompt,
            language=body.language,
            max_tokens=body.max_tokens,
        ),
        reply=lambda answer: Composition(
            proposal_text=answer.output["text"],
            truncated=answer.output["truncated"],
            proof=reference(answer.proof),
            **proven_fields(answer.proof),
        ),
    )


@route("POST /docs/{id}/ai/translate", allow=account_holder, limit=Limit("ai translate", 30, 3600))
def translate(call: Call, doc_id: str, body: TranslateRequest) -> Translation:
    """Translates a text with the AI provider, and keeps a proof of it."""
    source, target = body.source_language or "auto", body.target_language
    return call.run(
        lambda context: ai_actions.translate(
            context, ai_ports(call), doc_id, model_choice(call, body), text=body.text, source=source, target=target
        ),
        reply=lambda answer: Translation(
            translated_text=answer.output["text"],
            source_language=source,
            target_language=target,
            proof=reference(answer.proof, str),
            **proven_fields(answer.proof),
        ),
    )


@route("POST /docs/{id}/ai/{action}", allow=account_holder, limit=Limit("ai actions", 20, 3600))
def run_ai_action(call: Call, doc_id: str, name: str, body: ActionRequest) -> ActionProposal:
    """summarize, extract_tasks or rewrite_for_clarity."""

    def reply(answer: ProvenAnswer) -> ActionProposal:
        row = answer.proof
        return ActionProposal(
            action=name,
            proposal_text=answer.output["text"],
            proposal_kind=prompts.ACTIONS[name].placement,
            proof_id=row.id,
            proof_path=row.packet_path,
            outputs_hash=labelled(row.output_sha256),
            elapsed_ms=row.elapsed_ms,
            notes=[f"Written by {row.model} ({row.provider})."],
            provenance_id=unix_microseconds(row.time),
            actor=call.caller.account_id,
        )

    return call.run(
        lambda context: ai_actions.run_named_action(
            context, ai_ports(call), doc_id, model_choice(call, body), name=name, text=body.selection_text
        ),
        reply=reply,
    )
