"""The course that every AI action takes: check the right, ask, then record a proof or the failure."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.ports.ai import Completion, Models, Prompt, uncut
from attestary.commands.ports.announcements import Announcements
from attestary.commands.ports.metrics import Metrics
from attestary.commands.proofs.proofs import record_model_failure, record_proof
from attestary.domain.errors import Invalid, Refusal
from attestary.domain.hashes import digest
from attestary.domain.ids import new_id
from attestary.domain.proofs.proof import Json, ModelCall, ProofRecord
from attestary.domain.proofs.provenance import ModelFailed
from attestary.domain.times import milliseconds_since
from attestary.projections.documents.access import require_document
from attestary.projections.proofs.proofs import ProofRow

USUAL_TOKENS, MOST_TOKENS = 4096, 16_000
LONGEST_PASSAGE = 200_000


class AiPorts(NamedTuple):
    models: Models
    metrics: Metrics
    announcements: Announcements


class ModelChoice(NamedTuple):
    """What is left out is the server's default."""

    provider: str | None = None
    model: str | None = None
    seed: str | int | None = None


class Answer(NamedTuple):
    completion: Completion
    output: Json  # `text` is what the proof's output hash covers.


class ProvenAnswer(NamedTuple):
    proof: ProofRow
    output: Json
    job_id: str  # It names the action in live events.


AskModel = Callable[[Models, Prompt], Answer]


def whole_text(models: Models, prompt: Prompt) -> Answer:
    completion = uncut(models.complete(prompt))
    return Answer(completion, {"text": completion.text})


class AiAction:
    def __init__(self, context: Context, ports: AiPorts, doc_id: str, *, name: str, choice: ModelChoice) -> None:
        require_document(context.reader, context.caller, doc_id, "editor", hidden=True)
        self._context = context
        self._ports = ports
        self._doc_id = doc_id
        self._name = name
        self._choice = choice
        self._job_id = f"{name}_{int(time.time())}_{new_id()[:8]}"

    def ask(
        self, *, system: str, text: str, given: Json, ask_model: AskModel = whole_text, max_tokens: int | None = None
    ) -> ProvenAnswer:
        """`given` is the proof's input."""
        prompt, started = self._prompt(system, text, max_tokens), time.perf_counter()
        self._tell("started", action=self._name)
        try:
            completion, output = self._answer(ask_model, prompt, started)
            record = ProofRecord(
                action=f"ai:{self._name}",
                input=given | {"seed": self._choice.seed},
                output=output,
                input_sha256=digest(text),
                output_sha256=digest(output["text"]),
                elapsed_ms=milliseconds_since(started),
                call=self._model_call(completion),
            )
            proven = self._context.commit(
                lambda work: ProvenAnswer(record_proof(work, self._doc_id, record), output, self._job_id)
            )
        except Refusal as refusal:
            self._tell("error", action=self._name, error=refusal.code, message=refusal.message)
            raise
        counted = {"fieldCount": len(output["fields"])} if "fields" in output else {}
        self._tell("finished", proofId=proven.proof.id, elapsedMs=record.elapsed_ms, **counted)
        return proven

    def _prompt(self, system: str, text: str, max_tokens: int | None) -> Prompt:
        if not text.strip():
            raise Invalid("invalid_text", "There is no text to work on.")
        if len(text) > LONGEST_PASSAGE:
            raise Invalid("text_too_long", f"A model is given at most {LONGEST_PASSAGE:,} characters at a time.")
        choice, models = self._choice, self._ports.models
        models.require(choice.provider or None)
        offered = models.providers()
        provider = choice.provider or offered.defaults.provider
        default_model = next(one.default_model for one in offered.providers if one.provider == provider)
        seed = _as_number(choice.seed)
        return Prompt(
            system,
            text,
            max_tokens=max_tokens or min(USUAL_TOKENS + len(text) // 2, MOST_TOKENS),
            seed=seed,
            temperature=None if seed is None else 0.0,
            provider=provider,
            model=choice.model or default_model,
        )

    def _answer(self, ask_model: AskModel, prompt: Prompt, started: float) -> Answer:
        context, provider, succeeded = self._context, prompt.provider or "", True
        try:
            return ask_model(self._ports.models, prompt)
        except Refusal as refusal:
            succeeded = False
            failed = ModelFailed(
                action=f"ai:{self._name}",
                provider=provider,
                model=prompt.model or "",
                code=refusal.code,
                elapsed_ms=milliseconds_since(started),
            )
            with suppress(Refusal):
                context.store.change(context.caller, lambda work: record_model_failure(work, self._doc_id, failed))
            raise
        finally:
            seconds = time.perf_counter() - started
            self._ports.metrics.count_ai_call(
                action=self._name, provider=provider, succeeded=succeeded, seconds=seconds
            )

    def _model_call(self, completion: Completion) -> ModelCall:
        sent = completion.sent
        return ModelCall(
            provider=completion.provider,
            model=completion.model,
            requested_model=self._choice.model or None,
            system=sent.system,
            user=sent.user,
            max_tokens=sent.max_tokens,
            seed=sent.seed,
            temperature=sent.temperature,
            input_tokens=completion.input_tokens,
            output_tokens=completion.output_tokens,
            json_schema=sent.json_schema,
            sent_model=None if sent.model == completion.model else sent.model,
        )

    def _tell(self, stage: str, **details: object) -> None:
        """The contract has these events in two forms."""
        first = {"type": f"ai:job:{stage}", **details}
        second = {"type": "ai_job", "kind": self._name, "phase": stage, "meta": details}
        for message in first, second:
            self._ports.announcements.tell(self._doc_id, message | {"jobId": self._job_id})


def _as_number(seed: str | int | None) -> int | None:
    """Providers take only a number, so any other seed stands for one."""
    if seed in (None, ""):
        return None
    return int(str(seed)) if re.fullmatch("[0-9]{1,9}", str(seed)) else int(digest(str(seed))[:7], 16)
