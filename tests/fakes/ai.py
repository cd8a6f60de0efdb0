"""OpenAI's, Anthropic's and Ollama's chat APIs on one loopback port."""

import json
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from attestary.infra.ai.stand_in import specimen
from tests.fakes.loopback import Loopback, Reply
from tests.harness.waiting import PATIENCE_SECONDS

KEY = "sk-fake-0123456789"
MODEL = "fake-model"
ANSWER = "The fake model's answer."
INPUT_TOKENS, OUTPUT_TOKENS = 11, 7

_PROVIDER_AT = {"/v1/chat/completions": "openai", "/v1/messages": "anthropic", "/api/chat": "ollama"}
_STOP_REASONS = {
    "finished": "end_turn",
    "truncated": "max_tokens",
    "refused": "refusal",
    "off_schema": "schema_enforcement_failed",
}
_JSON = {"Content-Type": "application/json"}


@dataclass(frozen=True)
class Request:
    provider: str
    headers: Mapping[str, str]
    body: dict[str, Any]

    @property
    def text(self) -> str:
        """The whole prompt: the system's part, then the user's."""
        parts = [self.body.get("system"), *(message["content"] for message in self.body["messages"])]
        return "\n\n".join(filter(None, parts))

    @property
    def schema(self) -> dict[str, Any] | None:
        """The schema given to the provider's structured-output feature."""
        wrapper = self.body.get("response_format", {}).get("json_schema") or self.body.get("output_config", {})
        return self.body.get("format") or wrapper.get("format", wrapper).get("schema")


@dataclass(frozen=True)
class Says:
    text: str
    ending: Literal["finished", "truncated", "refused", "off_schema"] = "finished"


@dataclass(frozen=True)
class Fails:
    status: int
    message: str = "Something went wrong."
    retry_after: str | None = "0"


TRUNCATED = Says('{"text": "The reply stops in the mid', "truncated")
REFUSED = Says("", "refused")
BROKEN_JSON = Reply(200, b'{"choices": [{"mess', _JSON)
HANG = object()


class FakeAI(Loopback):
    """The model says `answer(request)`. Steps put in `script` go first, one for each request.

    A step is a `Says`, a `Fails`, a raw `Reply` or `HANG`. The client tries three times, so an outage takes three.
    """

    def __init__(self) -> None:
        super().__init__()
        self.answer: Callable[[Request], str] = _fitting_answer
        self.script: deque[object] = deque()
        self.requests: list[Request] = []
        self._arrival = threading.Condition()

    def env(self, provider: str = "openai") -> dict[str, str]:
        own = {
            "openai": {"OPENAI_BASE_URL": f"{self.url}/v1", "OPENAI_API_KEY": KEY},
            "anthropic": {"ANTHROPIC_BASE_URL": self.url, "ANTHROPIC_API_KEY": KEY},
            "ollama": {"OLLAMA_HOST": self.url},
        }
        return {"ATTESTARY_AI_PROVIDER": provider, "ATTESTARY_AI_MODEL": MODEL} | own[provider]

    def reset(self) -> None:
        """For a fake that outlives one test."""
        self.answer = _fitting_answer
        self.script.clear()
        self.requests.clear()

    @contextmanager
    def holding(self) -> Iterator[None]:
        """Requests are recorded as they come, and answered when the block ends."""
        self.answering.clear()
        try:
            yield
        finally:
            self.answering.set()

    def wait_for_requests(self, count: int = 1) -> None:
        with self._arrival:
            was_asked = self._arrival.wait_for(lambda: len(self.requests) >= count, PATIENCE_SECONDS)
        assert was_asked, "The model was not asked."

    def serve(self, target: str, headers: Mapping[str, str], body: bytes) -> Reply:
        if target not in _PROVIDER_AT:
            return Reply(404)
        request = Request(_PROVIDER_AT[target], headers, json.loads(body))
        with self._arrival:
            self.requests.append(request)
            step = _breach(request) or (self.script.popleft() if self.script else None)
            self._arrival.notify_all()
        self.answering.wait()
        match step or Says(self.answer(request)):
            case Says() as says:
                return Reply(200, json.dumps(_COMPLETIONS[request.provider](request, says)).encode(), _JSON)
            case Fails() as fails:
                return _error(request.provider, fails)
            case Reply() as reply:
                return reply
        self.closing.wait()
        return Reply(504)


def _fitting_answer(request: Request) -> str:
    return json.dumps(specimen(request.schema)) if request.schema else ANSWER


def _breach(request: Request) -> Fails | None:
    """What the real service would not answer with one JSON completion."""
    headers, body = request.headers, request.body
    match request.provider:
        case "openai" if headers.get("authorization") != f"Bearer {KEY}":
            return Fails(401, f"Incorrect API key provided: {headers.get('authorization')}")
        case "anthropic" if headers.get("x-api-key") != KEY:
            return Fails(401, "invalid x-api-key")
        case "anthropic" if "anthropic-version" not in headers or "max_tokens" not in body or "seed" in body:
            return Fails(400, "The request does not fit the Messages API.")
        case "ollama" if body.get("stream", True):
            return Fails(400, "This fake does not stream.")
    return None


def _error(provider: str, fails: Fails) -> Reply:
    kind = {429: "rate_limit_error", 500: "api_error", 529: "overloaded_error"}.get(fails.status)
    error = {"type": kind or "invalid_request_error", "message": fails.message}
    bodies = {
        "openai": {"error": error},
        "anthropic": {"type": "error", "error": error},
        "ollama": {"error": fails.message},
    }
    wait = {"Retry-After": fails.retry_after} if fails.retry_after else {}
    return Reply(fails.status, json.dumps(bodies[provider]).encode(), _JSON | wait)


def _openai(request: Request, says: Says) -> dict[str, Any]:
    said = {"content": None, "refusal": "I cannot help."} if says.ending == "refused" else {"content": says.text}
    reason = "length" if says.ending == "truncated" else "stop"
    total = INPUT_TOKENS + OUTPUT_TOKENS
    return {
        "id": "chatcmpl-1",
        "object": "chat.completion",
        "created": 0,
        "model": request.body["model"],
        "choices": [{"index": 0, "message": {"role": "assistant"} | said, "finish_reason": reason}],
        "usage": {"prompt_tokens": INPUT_TOKENS, "completion_tokens": OUTPUT_TOKENS, "total_tokens": total},
    }


def _anthropic(request: Request, says: Says) -> dict[str, Any]:
    return {
        "id": "msg_1",
        "type": "message",
        "role": "assistant",
        "model": request.body["model"],
        "content": [{"type": "thinking", "thinking": "Hm.", "signature": ""}, {"type": "text", "text": says.text}],
        "stop_reason": _STOP_REASONS[says.ending],
        "usage": {"input_tokens": INPUT_TOKENS, "output_tokens": OUTPUT_TOKENS},
    }


def _ollama(request: Request, says: Says) -> dict[str, Any]:
    return {
        "model": request.body["model"],
        "message": {"role": "assistant", "content": says.text},
        "done": True,
        "done_reason": "length" if says.ending == "truncated" else "stop",
        "prompt_eval_count": INPUT_TOKENS,
        "eval_count": OUTPUT_TOKENS,
    }


_COMPLETIONS = {"openai": _openai, "anthropic": _anthropic, "ollama": _ollama}
