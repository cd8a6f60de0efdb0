from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import asdict

from attestary.api.documents.wire import WITH_HTML
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.proofs.ai import AiRequest, ai_ports, model_choice
from attestary.commands.ports.limits import Limit
from attestary.commands.proofs import ai_actions
from attestary.commands.proofs.asking import ProvenAnswer
from attestary.domain.documents.yjs.updates import utf16_length
from attestary.domain.errors import Invalid
from attestary.domain.hashes import labelled
from attestary.domain.proofs.selection import Selection, cut

REWRITES, CONSTRAINED_REWRITES = Limit("ai rewrite", 30, 3600), Limit("ai constrained rewrite", 30, 3600)

route = Routes(DOCUMENTS, "AI")


class RewriteRequest(AiRequest):
    full_text: Annotated[str, Meta(min_length=1)]
    instructions: Annotated[str, Meta(pattern=r"\S", max_length=20_000)]
    selection: Selection | None = None


class RewriteFacts(Struct, rename="camel"):
    proof_id: int
    provider: str
    model: str
    seed: str | int | None


class Rewritten(RewriteFacts):
    doc_id: str
    job_id: str
    selection: Selection
    rewritten: str
    before_hash: str  # Of the selected text.
    after_hash: str  # Of `rewritten`.
    new_full_text: str
    meta: RewriteFacts


@route("POST /docs/{id}/ai/rewriteSelection", allow=account_holder, limit=REWRITES, body_limit=WITH_HTML)
def rewrite_selection(call: Call, doc_id: str, body: RewriteRequest) -> Rewritten:
    """The model sees only the selection."""
    if body.selection is None:
        raise Invalid("invalid_selection", "`selection` is required.")
    return _rewrite(call, doc_id, body, is_constrained=False)


@route("POST /docs/{id}/ai/constrainedRewrite", allow=account_holder, limit=CONSTRAINED_REWRITES, body_limit=WITH_HTML)
def rewrite_within_constraints(call: Call, doc_id: str, body: RewriteRequest) -> Rewritten:
    """A 422, with `errors`, if the model changed the structure, a figure, an address or a placeholder."""
    return _rewrite(call, doc_id, body, is_constrained=True)


def _rewrite(call: Call, doc_id: str, body: RewriteRequest, is_constrained: bool) -> Rewritten:
    selection, choice = body.selection or Selection(start=0, end=utf16_length(body.full_text)), model_choice(call, body)

    def reply(answer: ProvenAnswer) -> Rewritten:
        row, text, parts = answer.proof, answer.output["text"], cut(body.full_text, selection)
        facts = RewriteFacts(proof_id=row.id, provider=row.provider, model=row.model, seed=choice.seed)
        return Rewritten(
            **asdict(facts),
            doc_id=doc_id,
            job_id=answer.job_id,
            selection=selection,
            rewritten=text,
            before_hash=labelled(row.input_sha256),
            after_hash=labelled(row.output_sha256),
            new_full_text=parts.before + text + parts.after,
            meta=facts,
        )

    return call.run(
        lambda context: ai_actions.rewrite(
            context,
            ai_ports(call),
            doc_id,
            choice,
            full_text=body.full_text,
            selection=selection,
            instructions=body.instructions,
            is_constrained=is_constrained,
        ),
        reply=reply,
    )
