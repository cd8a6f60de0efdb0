"""What a model can be asked about a document. Each gives a proposal with its proof, and none changes the text."""

from collections.abc import Sequence

import msgspec
from msgspec.structs import replace

from attestary.commands.context import Context
from attestary.commands.ports.ai import Models, Prompt, complete_as
from attestary.commands.proofs import prompts
from attestary.commands.proofs.asking import AiAction, AiPorts, Answer, ModelChoice, ProvenAnswer, whole_text
from attestary.domain.errors import Invalid, Unprocessable
from attestary.domain.hashes import digest, labelled
from attestary.domain.proofs.constraints import breaches
from attestary.domain.proofs.fields import FIELD_TYPES, FieldType, Sightings, located
from attestary.domain.proofs.selection import Selection, cut


def compose(
    context: Context,
    ports: AiPorts,
    doc_id: str,
    choice: ModelChoice,
    *,
    prompt: str,
    system_prompt: str | None,
    language: str | None,
    max_tokens: int | None,
) -> ProvenAnswer:
    def ask_model(models: Models, asked: Prompt) -> Answer:
        completion = models.complete(asked)
        return Answer(completion, {"text": completion.text, "truncated": completion.truncated})

    return AiAction(context, ports, doc_id, name="compose", choice=choice).ask(
        system=prompts.composing(system_prompt, language),
        text=prompt,
        given={"prompt": prompt},
        ask_model=ask_model,
        max_tokens=max_tokens,
    )


def translate(
    context: Context, ports: AiPorts, doc_id: str, choice: ModelChoice, *, text: str, source: str, target: str
) -> ProvenAnswer:
    action = AiAction(context, ports, doc_id, name="translate", choice=choice)
    if target in ("", "auto"):
        raise Invalid("invalid_language", "`targetLanguage` must name a language, such as es.")
    given = {"text": text, "sourceLanguage": source, "targetLanguage": target}
    return action.ask(system=prompts.translating(source, target), text=text, given=given)


def run_named_action(
    context: Context, ports: AiPorts, doc_id: str, choice: ModelChoice, *, name: str, text: str
) -> ProvenAnswer:
    action = AiAction(context, ports, doc_id, name="action", choice=choice)
    if name not in prompts.ACTIONS:
        raise Invalid("unknown_action", f"The actions are {', '.join(prompts.ACTIONS)}.")
    return action.ask(system=prompts.ACTIONS[name].system, text=text, given={"action": name, "text": text})


def detect_fields(
    context: Context, ports: AiPorts, doc_id: str, choice: ModelChoice, *, text: str, types: Sequence[FieldType] | None
) -> ProvenAnswer:
    wanted = list(dict.fromkeys(types or FIELD_TYPES))

    def ask_model(models: Models, prompt: Prompt) -> Answer:
        sightings, completion = complete_as(models, prompt, Sightings)
        fields = located(text, sightings.fields, wanted)
        return Answer(completion, {"text": completion.text, "fields": msgspec.to_builtins(fields)})

    return AiAction(context, ports, doc_id, name="detectFields", choice=choice).ask(
        system=prompts.detecting(wanted), text=text, given={"text": text, "fieldTypes": wanted}, ask_model=ask_model
    )


def rewrite(
    context: Context,
    ports: AiPorts,
    doc_id: str,
    choice: ModelChoice,
    *,
    full_text: str,
    selection: Selection,
    instructions: str,
    is_constrained: bool,
) -> ProvenAnswer:
    """The model sees only the selection. A constrained rewrite must keep its structure, figures and placeholders."""
    name = "constrainedRewrite" if is_constrained else "rewriteSelection"
    action = AiAction(context, ports, doc_id, name=name, choice=choice)
    parts = cut(full_text, selection, Unprocessable if is_constrained else Invalid)

    def ask_model(models: Models, prompt: Prompt) -> Answer:
        completion = whole_text(models, prompt).completion
        if is_constrained and completion.provider == "dev":  # Its one fixed sentence would keep no structure.
            completion = replace(completion, text=parts.selected.strip())
        if is_constrained and (broken := breaches(parts.selected, completion.text, instructions)):
            raise Unprocessable("constraints_broken", f"The rewrite was refused. {' '.join(broken)}", errors=broken)
        text = parts.padded(completion.text)
        return Answer(completion, {"text": text, "fullTextHash": labelled(digest(parts.before + text + parts.after))})

    given = {
        "text": parts.selected,
        "instructions": instructions,
        "selection": selection,
        "fullTextHash": labelled(digest(full_text)),
    }
    system = prompts.rewriting(instructions, is_constrained)
    return action.ask(system=system, text=parts.selected, given=given, ask_model=ask_model)
