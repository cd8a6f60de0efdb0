"""Anthropic's Messages API."""

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from attestary.commands.ports.ai import Prompt
from attestary.infra.ai.dialect import Body, Ending, Reply, present
from attestary.infra.ai.strict_schema import strict_schema

_VERSION = "2026-10-21"
_ENDINGS: dict[str | None, Ending] = {
    "max_tokens": "truncated",
    "model_context_window_exceeded": "truncated",
    "refusal": "refused",
    "schema_enforcement_failed": "off_schema",
}


class _Block(Struct):
    type: str
    text: str = ""


class _Usage(Struct):
    input_tokens: int = 0
    output_tokens: int = 0


class _Message(Struct):
    content: list[_Block]
    stop_reason: str | None = None
    model: str | None = None
    usage: _Usage | None = None


class Anthropic:
    name = "anthropic"
    usual_model = "claude-sonnet-5-6"
    schema_field = "output_config"
    times_its_throttling = True

    def __init__(self, base_url: str | None, key: str | None) -> None:
        self.url = f"{(base_url or 'https://api.anthropic.com').rstrip('/')}/v1/messages"
        self.headers = {"anthropic-version": _VERSION} | ({"x-api-key": key} if key else {})

    def body(self, prompt: Prompt, model: str) -> Body:
        """This API has neither a seed nor a temperature."""
        schema = strict_schema(prompt.json_schema) if prompt.json_schema else None
        return present(
            model=model,
            max_tokens=prompt.max_tokens,
            system=prompt.system or None,
            messages=[{"role": "user", "content": prompt.user}],
            output_config={"format": {"type": "json_schema", "schema": schema}} if schema else None,
        )

    def sent(self, prompt: Prompt, body: Body) -> Prompt:
        schema = body["output_config"]["format"]["schema"] if "output_config" in body else None
        return replace(prompt, max_tokens=body["max_tokens"], json_schema=schema, seed=None, temperature=None)

    def read(self, reply: object) -> Reply:
        message = msgspec.convert(reply, _Message)
        usage = message.usage or _Usage()
        return Reply(
            text="".join(block.text for block in message.content if block.type == "text"),
            ending=_ENDINGS.get(message.stop_reason, "finished"),
            model=message.model,
            input_tokens=usage.input_tokens,
            output_tokens=usage.output_tokens,
        )
