"""Ollama's own chat API."""

from urllib.parse import urlsplit

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from attestary.commands.ports.ai import Prompt
from attestary.infra.ai.dialect import Body, Reply, chat, present

_LEAST_WINDOW = 8192
_BYTES_IN_A_TOKEN = 3  # About right for Chinese, and ample for English.


class _Message(Struct):
    content: str | None = None


class _Chat(Struct):
    message: _Message
    done: bool = True
    done_reason: str | None = None
    model: str | None = None
    prompt_eval_count: int | None = None
    eval_count: int | None = None


class Ollama:
    name = "ollama"
    usual_model = "llama3.2"
    schema_field = "format"
    times_its_throttling = False

    def __init__(self, host: str | None) -> None:
        self.url = f"{_base_url(host or '')}/api/chat"
        self.headers: dict[str, str] = {}

    def body(self, prompt: Prompt, model: str) -> Body:
        return present(
            model=model,
            messages=chat(prompt),
            stream=False,
            truncate=False,  # Or else Ollama silently drops part of a prompt that overflows its context.
            shift=False,  # Or else it forgets part of the prompt while it writes a long answer.
            format=prompt.json_schema,
            options=present(
                num_ctx=_window(prompt), num_predict=prompt.max_tokens, seed=prompt.seed, temperature=prompt.temperature
            ),
        )

    def sent(self, prompt: Prompt, body: Body) -> Prompt:
        return replace(prompt, json_schema=body.get("format"))

    def read(self, reply: object) -> Reply:
        answer = msgspec.convert(reply, _Chat)
        return Reply(
            text=answer.message.content or "",
            ending="finished" if answer.done and answer.done_reason != "length" else "truncated",
            model=answer.model,
            input_tokens=answer.prompt_eval_count or 0,
            output_tokens=answer.eval_count or 0,
        )


def _window(prompt: Prompt) -> int:
    """Ollama's own default holds 4,096 tokens. It loads the model again for each new size, so sizes are few."""
    size = len(f"{prompt.system}{prompt.user}".encode(errors="replace"))
    return max(_LEAST_WINDOW, 1 << (size // _BYTES_IN_A_TOKEN + prompt.max_tokens).bit_length())


def _base_url(host: str) -> str:
    """OLLAMA_HOST is a URL or, as Ollama's own tools allow, a host and a port of which either may be missing."""
    if "://" in host:
        return host.rstrip("/")
    address = urlsplit(f"//{host}")
    name = address.hostname or "127.0.0.1"
    return f"http://{f'[{name}]' if ':' in name else name}:{address.port or 11434}{address.path.rstrip('/')}"
