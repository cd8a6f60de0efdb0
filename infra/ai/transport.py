"""Gets one reply from a provider over HTTP, within one deadline for all attempts."""

import asyncio
import ssl
import time
from functools import cache

import httpx
import msgspec
import orjson
from msgspec.structs import replace

from attestary.commands.ports.ai import Prompt, map_strings, without_surrogates
from attestary.domain import lenient_json
from attestary.infra.ai.caps import smaller_cap
from attestary.infra.ai.dialect import Body, Dialect, Reply
from attestary.infra.ai.failures import BadRequest, Failure, failure_of
from attestary.infra.backoff import backoff

LARGEST_REPLY = 4 * 2**20

_ATTEMPTS = 3
_CONNECTING = httpx.Timeout(None, connect=10)


class Transport:
    """Keeps nothing between calls, so threads can share it."""

    def __init__(self, dialect: Dialect, timeout: float, first_backoff: float) -> None:
        self.usual_model = dialect.usual_model
        self._dialect = dialect
        self._url = httpx.URL(dialect.url)
        self._timeout = timeout
        self._first_backoff = first_backoff

    def reply(self, prompt: Prompt, model: str) -> tuple[Prompt, Reply]:
        """The prompt as it went out in the request that was answered, and the answer."""
        deadline = time.monotonic() + self._timeout
        prompt = replace(prompt, system=without_surrogates(prompt.system), user=without_surrogates(prompt.user))
        body = self._dialect.body(prompt, model)
        failures = 0
        while True:
            sent = self._dialect.sent(prompt, body)
            try:
                # A blocking client times each read, so a trickling reply would outlast any deadline.
                return sent, self._read(asyncio.run(self._post(body, deadline)))
            except Failure as failure:
                if (amended := self._amended(body, failure, sent.max_tokens)) != body:
                    body = amended
                    continue
                failures += 1
                wait = max(failure.wait, backoff(self._first_backoff, failures))
                if not failure.may_pass or failures == _ATTEMPTS or time.monotonic() + wait > deadline:
                    raise
                time.sleep(wait)

    def _amended(self, body: Body, failure: Failure, cap: int) -> Body:
        if smaller := smaller_cap(failure.complaint, cap):
            return body | {name: smaller for name in ("max_tokens", "max_completion_tokens") if name in body}
        if isinstance(failure, BadRequest):
            return _plainer(body, failure.complaint, self._dialect.schema_field)
        return body

    async def _post(self, body: Body, deadline: float) -> str:
        content = orjson.dumps(map_strings(body, without_surrogates))
        headers = self._dialect.headers | {"Content-Type": "application/json", "Accept-Encoding": "identity"}
        try:
            async with (
                asyncio.timeout(deadline - time.monotonic()),
                httpx.AsyncClient(verify=_tls(), timeout=_CONNECTING) as client,
                client.stream("POST", self._url, content=content, headers=headers) as response,
            ):
                text = await _capped_text(response)
        except TimeoutError:
            raise Failure("ai_timeout", f"did not answer within {self._timeout:g} seconds") from None
        except httpx.HTTPError:
            raise Failure("ai_unreachable", "cannot be reached, or broke the connection", may_pass=True) from None
        if not response.is_success:
            raise failure_of(self._dialect, response.status_code, response.headers, text)
        return text

    def _read(self, text: str) -> Reply:
        try:
            reply = lenient_json.parse(text)  # It lets a lone surrogate through, to be replaced.
            if isinstance(reply, dict) and reply.get("error"):
                raise Failure("ai_failed", "reported an error in place of an answer", may_pass=True)
            answer = self._dialect.read(reply)
        except (ValueError, msgspec.ValidationError, RecursionError):
            raise Failure("ai_malformed", "sent a reply that cannot be read", may_pass=True) from None
        if answer.ending == "off_schema":
            raise Failure("ai_malformed", "says that its answer does not fit the schema", may_pass=True)
        return answer


@cache
def _tls() -> ssl.SSLContext:
    """Loading the certificates is the only costly part of making a client."""
    return httpx.create_ssl_context()


async def _capped_text(response: httpx.Response) -> str:
    received = bytearray()
    async for chunk in response.aiter_bytes():
        received += chunk
        if len(received) > LARGEST_REPLY:
            raise Failure("ai_malformed", f"sent a reply of more than {LARGEST_REPLY // 2**20} MiB")
    return received.decode(errors="replace")


def _plainer(body: Body, complaint: str, schema_field: str) -> Body:
    """The body without what the server complains of. If it names nothing, structured output is the usual cause."""
    if "max_tokens" in body and "max_completion_tokens" in complaint:  # A gateway to one of OpenAI's reasoning models.
        return {"max_completion_tokens" if name == "max_tokens" else name: value for name, value in body.items()}
    optional: list[str] = ["temperature", "seed"]
    refused = [name for name in optional if name in body and name in complaint] or [schema_field]
    return {name: value for name, value in body.items() if name not in refused}
