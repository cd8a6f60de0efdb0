"""The providers that the settings name, behind the one port."""

import re
from collections.abc import Iterator

import httpx
from msgspec.structs import replace

from attestary.commands.ports.ai import Completion, Defaults, Prompt, ProviderInfo, Providers, storable
from attestary.domain.errors import Invalid, Unavailable
from attestary.infra.ai.anthropic import Anthropic
from attestary.infra.ai.dialect import Dialect, Reply
from attestary.infra.ai.failures import Failure
from attestary.infra.ai.ollama import Ollama
from attestary.infra.ai.openai import OpenAI
from attestary.infra.ai.stand_in import StandIn
from attestary.infra.ai.transport import Transport
from attestary.infra.settings import Settings

_SETTINGS_OF = {
    "openai": "OPENAI_API_KEY or OPENAI_BASE_URL",
    "anthropic": "ANTHROPIC_API_KEY",
    "ollama": "OLLAMA_HOST",
    "dev": "ATTESTARY_DEV",
}
# Some chat templates open the think-block themselves, so that only its end is in the reply.
_THOUGHTS = re.compile(r"\A\s*<(think|thinking)>.*?(?:</\1>|\Z)|\A.*?^</think>$", re.DOTALL | re.MULTILINE)


class ConfiguredModels:
    def __init__(self, settings: Settings, first_backoff: float = 0.5) -> None:
        try:
            self._sources: dict[str, Transport | StandIn] = {
                dialect.name: Transport(dialect, settings.ai_timeout, first_backoff) for dialect in _dialects(settings)
            }
        except (ValueError, httpx.InvalidURL):
            message = "OPENAI_BASE_URL, ANTHROPIC_BASE_URL or OLLAMA_HOST is not a valid address."
            raise Invalid("invalid_setting", message) from None
        if settings.dev:
            self._sources["dev"] = StandIn()
        first = next(iter(self._sources), None)
        self._default: str | None = settings.ai_provider or first
        self._models = {
            name: settings.ai_model if settings.ai_model and name == self._default else source.usual_model
            for name, source in self._sources.items()
        }

    def complete(self, prompt: Prompt) -> Completion:
        provider = self._configured(prompt.provider)
        model = prompt.model or self._models[provider]
        try:
            sent, reply = self._sources[provider].reply(prompt, model)
            text = _answer(reply)
        except Failure as failure:
            raise failure.refusal(provider) from None
        answered_by = storable(reply.model or model)
        return Completion(
            text=text,
            provider=provider,
            model=answered_by,
            input_tokens=reply.input_tokens,
            output_tokens=reply.output_tokens,
            truncated=reply.ending == "truncated",
            sent=replace(sent, provider=provider, model=model),
        )

    def require(self, provider: str | None = None) -> None:
        self._configured(provider)

    def providers(self) -> Providers:
        offered = tuple(ProviderInfo(name, (model,), model) for name, model in self._models.items())
        default = self._default
        return Providers(offered, Defaults(default, self._models[default]) if default in self._models else Defaults())

    def _configured(self, provider: str | None) -> str:
        name = provider or self._default
        if name in self._sources:
            return name
        if name in _SETTINGS_OF:
            raise Unavailable("ai_unavailable", f"The AI provider {name} is not configured. Set {_SETTINGS_OF[name]}.")
        lack = "There is no AI provider of that name" if name else "No AI provider is configured"
        remedy = "Set OPENAI_API_KEY, OPENAI_BASE_URL, ANTHROPIC_API_KEY or OLLAMA_HOST"
        raise Unavailable("ai_unavailable", f"{lack}. {remedy}, and choose one with ATTESTARY_AI_PROVIDER.")


def _dialects(settings: Settings) -> Iterator[Dialect]:
    if settings.openai_api_key or settings.openai_base_url:
        yield OpenAI(settings.openai_base_url, settings.openai_api_key)
    if settings.anthropic_api_key or settings.anthropic_base_url:
        yield Anthropic(settings.anthropic_base_url, settings.anthropic_api_key)
    if settings.ollama_host or settings.ai_provider == "ollama":
        yield Ollama(settings.ollama_host)


def _answer(reply: Reply) -> str:
    if reply.ending == "refused":
        raise Failure("ai_refused", "declined to answer this request")
    if text := _THOUGHTS.sub("", storable(reply.text)).strip():
        return text
    if reply.ending == "truncated":
        raise Failure("ai_truncated", "reached the token limit before it wrote an answer")
    raise Failure("ai_empty", "sent an empty answer")
