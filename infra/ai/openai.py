"""Chat Completions, as OpenAI serves it and as llama.cpp, vLLM and many gateways imitate it."""

from typing import Annotated
from urllib.parse import urlsplit

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import replace

from attestary.commands.ports.ai import Prompt
from attestary.infra.ai.dialect import Body, Ending, Reply, chat, present
from attestary.infra.ai.strict_schema import Schema, strict_schema

_ENDINGS: dict[str | None, Ending] = {"length": "truncated", "content_filter": "refused"}


class _Part(Struct):
    text: str = ""


class _Message(Struct):
    content: str | list[_Part] | None = None
    refusal: str | None = None


class _Choice(Struct):
    message: _Message
    finish_reason: str | None = None


class _Usage(Struct):
    prompt_tokens: int | None = None
    completion_tokens: int | None = None


class _Completion(Struct):
    choices: Annotated[list[_Choice], Meta(min_length=1)]
    model: str | None = None
    usage: _Usage | None = None


class OpenAI:
    name = "openai"
    usual_model = "gpt-5.4-mini"
    schema_field = "response_format"
    times_its_throttling = False

    def __init__(self, base_url: str | None, key: str | None) -> None:
        self.url = f"{(base_url or 'https://api.openai.com/v1').rstrip('/')}/chat/completions"
        self.headers = {"Authorization": f"Bearer {key}"} if key else {}
        self._is_original = (urlsplit(self.url).hostname or "").endswith((".openai.com", ".openai.azure.com"))

    def body(self, prompt: Prompt, model: str) -> Body:
        # OpenAI's reasoning models refuse the old name. Ollama's imitation ignores the new one, and runs on uncapped.
        limit = "max_completion_tokens" if self._is_original else "max_tokens"
        return {limit: prompt.max_tokens} | present(
            model=model,
            messages=chat(prompt),
            seed=prompt.seed,
            temperature=prompt.temperature,
            response_format=self._format(prompt.json_schema) if prompt.json_schema else None,
        )

    def sent(self, prompt: Prompt, body: Body) -> Prompt:
        return replace(
            prompt,
            max_tokens=body.get("max_completion_tokens") or body["max_tokens"],
            json_schema=body["response_format"]["json_schema"]["schema"] if "response_format" in body else None,
            seed=body.get("seed"),
            temperature=body.get("temperature"),
        )

    def read(self, reply: object) -> Reply:
        completion = msgspec.convert(reply, _Completion)
        choice, usage = completion.choices[0], completion.usage or _Usage()
        content = choice.message.content or ""
        return Reply(
            text=content if isinstance(content, str) else "".join(part.text for part in content),
            ending="refused" if choice.message.refusal else _ENDINGS.get(choice.finish_reason, "finished"),
            model=completion.model,
            input_tokens=usage.prompt_tokens or 0,
            output_tokens=usage.completion_tokens or 0,
        )

    def _format(self, schema: Schema) -> Body:
        """Local servers get the whole schema: they enforce its bounds, which keeps a small model from rambling."""
        strict = strict_schema(schema) if self._is_original else None
        return {
            "type": "json_schema",
            "json_schema": {"name": "answer", "schema": strict or schema, "strict": strict is not None},
        }
