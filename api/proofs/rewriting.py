from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import replace

from attestary.api.documents.wire import WITH_HTML
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.rate_limits import Limit
from attestary.api.proofs.asking import AiAction, Answer, ModelChoice, whole_text
from attestary.commands.ports.ai import Models, Prompt
from attestary.commands.proofs.prompts import rewriting
from attestary.domain.documents.yjs.updates import utf16_length
from attestary.domain.errors import Invalid, Unprocessable
from attestary.domain.hashes import digest, labelled
from attestary.domain.proofs.constraints import breaches
from attestary.domain.proofs.proof import Json
from attestary.domain.proofs.selection import Selection, cut
from attestary.projections.proofs.proofs import ProofRow

REWRITES, CONSTRAINED_REWRITES = Limit("ai rewrite", 30, 3600), Limit("ai constrained rewrite", 30, 3600)

route = Routes(DOCUMENTS, "AI")


class RewriteOrder(ModelChoice):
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
def rewrite_selection(call: Call, doc_id: str, body: RewriteOrder) -> Rewritten:
    """The model sees only the selection."""
    if body.selection is None:
        raise Invalid("invalid_selection", "`selection` is required.")
    return _rewrite(call, doc_id, body, is_constrained=False)


@route("POST /docs/{id}/ai/constrainedRewrite", allow=account_holder, limit=CONSTRAINED_REWRITES, body_limit=WITH_HTML)
def rewrite_within_constraints(call: Call, doc_id: str, body: RewriteOrder) -> Rewritten:
    """A 422, with `errors`, if the model changed the structure, a figure, an address or a placeholder."""
    return _rewrite(call, doc_id, body, is_constrained=True)


def _rewrite(call: Call, doc_id: str, body: RewriteOrder, is_constrained: bool) -> Rewritten:
    action = AiAction(call, doc_id, "constrainedRewrite" if is_constrained else "rewriteSelection", body)
    selection = body.selection or Selection(0, utf16_length(body.full_text))
    refusal = Unprocessable if is_constrained else Invalid
    parts, full_hash = cut(body.full_text, selection, refusal), labelled(digest(body.full_text))

    def answer(models: Models, prompt: Prompt) -> Answer:
        completion = whole_text(models, prompt).completion
        if is_constrained and completion.provider == "dev":  # Its one fixed sentence would keep no structure.
            completion = replace(completion, text=parts.selected.strip())
        if is_constrained and (broken := breaches(parts.selected, completion.text, body.instructions)):
            raise Unprocessable("constraints_broken", f"The rewrite was refused. {' '.join(broken)}", errors=broken)
        text = parts.padded(completion.text)
        return Answer(completion, {"text": text, "fullTextHash": labelled(digest(parts.before + text + parts.after))})

    def reply(row: ProofRow, output: Json) -> Rewritten:
        facts, text = (row.id, row.provider, row.model, action.seed), output["text"]
        whole = labelled(row.input_sha256), labelled(row.output_sha256), parts.before + text + parts.after
        return Rewritten(*facts, doc_id, action.job_id, selection, text, *whole, RewriteFacts(*facts))

    given = {"text": parts.selected, "instructions": body.instructions, "selection": selection}
    system = rewriting(body.instructions, is_constrained)
    return action.ask(system, parts.selected, given | {"fullTextHash": full_hash}, reply, answer)
