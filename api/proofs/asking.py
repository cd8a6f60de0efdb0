"""The course that every AI action takes: check the right, ask, then record a proof or the failure."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Literal, NamedTuple, TypeVar

import msgspec
from msgspec import Meta, Struct

from attestary.api.documents.live.announcing import tell
from attestary.api.documents.wire import read_as
from attestary.api.http.call import Call
from attestary.api.service.meters import AI_CALLS, AI_SECONDS, Meters
from attestary.api.stopwatch import milliseconds_since
from attestary.commands.ports.ai import Completion, Models, Prompt, uncut
from attestary.commands.ports.work import Work
from attestary.commands.proofs.proofs import record_model_failure, record_proof
from attestary.domain.errors import Invalid, Refusal
from attestary.domain.hashes import digest
from attestary.domain.ids import new_id
from attestary.domain.proofs.proof import Deed, Json, ModelCall
from attestary.domain.proofs.provenance import ModelFailed
from attestary.projections.proofs.proofs import ProofRow, proof_in

T = TypeVar("T")

USUAL_TOKENS, MOST_TOKENS = 4096, 16_000
LONGEST_PASSAGE = 200_000

Seed = Annotated[str, Meta(max_length=200)] | Annotated[int, Meta(ge=-(2**53), le=2**53)] | None


class ModelChoice(Struct, kw_only=True, rename="camel"):
    """Each may also come as a header: X-AI-Provider, X-AI-Model, X-AI-Seed."""

    provider: Literal["openai", "anthropic", "ollama", "dev", ""] | None = None
    model: Annotated[str, Meta(max_length=200)] | None = None
    seed: Seed = None


class Answer(NamedTuple):
    completion: Completion
    output: Json  # `text` is what the proof's output hash covers.


def whole_text(models: Models, prompt: Prompt) -> Answer:
    completion = uncut(models.complete(prompt))
    return Answer(completion, {"text": completion.text})


class AiAction:
    def __init__(self, call: Call, doc_id: str, name: str, choice: ModelChoice) -> None:
        read_as(call, doc_id, "editor", lambda _: None, hidden=True)
        self._call, self._doc_id, self._name = call, doc_id, name
        self._choice = _with_headers(call, choice)
        self.seed = self._choice.seed
        self.job_id = f"{name}_{int(time.time())}_{new_id()[:8]}"

    def ask(
        self,
        system: str,
        text: str,
        given: Json,
        reply: Callable[[ProofRow, Json], T],
        answer: Callable[[Models, Prompt], Answer] = whole_text,
        max_tokens: int | None = None,
    ) -> T:
        prompt, started = self._prompt(system, text, max_tokens), time.perf_counter()
        self._tell("started", action=self._name)
        try:
            completion, output = self._answered(answer, prompt, started)
            elapsed = milliseconds_since(started)
            asked = completion.provider, completion.model, self._choice.model or None, prompt.system, prompt.user
            tokens = completion.input_tokens, completion.output_tokens
            model_call = ModelCall(*asked, prompt.max_tokens, prompt.seed, prompt.temperature, *tokens)
            given = given | {"seed": self.seed}
            deed = Deed(f"ai:{self._name}", given, output, digest(text), digest(output["text"]), elapsed, model_call)
            proof_id, result = self._commit(deed, reply)
        except Refusal as refusal:
            self._tell("error", action=self._name, error=refusal.code, message=refusal.message)
            raise
        self._tell("finished", proofId=proof_id, elapsedMs=elapsed)
        return result

    def _prompt(self, system: str, text: str, max_tokens: int | None) -> Prompt:
        if not text.strip():
            raise Invalid("invalid_text", "There is no text to work on.")
        if len(text) > LONGEST_PASSAGE:
            raise Invalid("text_too_long", f"A model is given at most {LONGEST_PASSAGE:,} characters at a time.")
        choice, models = self._choice, self._call.services.models
        models.require(choice.provider or None)
        offered = models.providers()
        chosen = next(
            one for one in offered.providers if one.provider == (choice.provider or offered.defaults.provider)
        )
        return Prompt(
            system,
            text,
            max_tokens or min(USUAL_TOKENS + len(text) // 2, MOST_TOKENS),
            seed=_number(choice.seed),
            temperature=None if _number(choice.seed) is None else 0.0,
            provider=chosen.provider,
            model=choice.model or chosen.default_model,
        )

    def _answered(self, answer: Callable[[Models, Prompt], Answer], prompt: Prompt, started: float) -> Answer:
        services, provider, status = self._call.services, prompt.provider or "", "success"
        try:
            return answer(services.models, prompt)
        except Refusal as refusal:
            status, action = "error", f"ai:{self._name}"
            failed = ModelFailed(action, provider, prompt.model or "", refusal.code, milliseconds_since(started))
            with suppress(Refusal):
                services.store.change(self._call.caller, lambda work: record_model_failure(work, self._doc_id, failed))
            raise
        finally:
            services.part(Meters).add(AI_CALLS, self._name, provider, status)
            services.part(Meters).observe(AI_SECONDS, self._name, provider, seconds=time.perf_counter() - started)

    def _commit(self, deed: Deed, reply: Callable[[ProofRow, Json], T]) -> tuple[int, T]:
        recorded = []

        def step(work: Work) -> T:
            recorded.append(record_proof(work, self._doc_id, deed, "editor"))
            return reply(proof_in(work, self._doc_id, recorded[-1]), deed.output)

        result = self._call.commit(step)
        return recorded[-1], result

    def _tell(self, stage: str, **details: object) -> None:
        tell(self._call.services, self._doc_id, {"type": f"ai:job:{stage}", "jobId": self.job_id, **details})


def _with_headers(call: Call, choice: ModelChoice) -> ModelChoice:
    """The body's choice comes first."""
    given = {name: getattr(choice, name) for name in ModelChoice.__struct_fields__}
    merged = {
        name: call.request.get_header(f"x-ai-{name}") if one in (None, "") else one for name, one in given.items()
    }
    try:
        return msgspec.convert(merged, ModelChoice)
    except msgspec.ValidationError as error:
        raise Invalid("invalid_header", f"An X-AI header is not valid: {error}.") from None


def _number(seed: str | int | None) -> int | None:
    """Providers take only a number, so any other seed stands for one."""
    if seed in (None, ""):
        return None
    return int(str(seed)) if re.fullmatch("[0-9]{1,9}", str(seed)) else int(digest(str(seed))[:7], 16)
