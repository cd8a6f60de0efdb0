"""Why a provider gave no answer. Its own words are never passed on, as they may quote the key or the prompt."""

import math
import re
from collections.abc import Mapping

from attestary.domain.errors import Unavailable
from attestary.infra.ai.dialect import Dialect
from attestary.infra.backoff import retry_after

_TOO_LONG = re.compile(r"context[ _](?:length|size|window)|max_model_len|prompt is too long")
_NO_FUNDS = re.compile(r"insufficient_quota|credit balance")


class Failure(Exception):
    def __init__(
        self, code: str, cause: str, *, may_pass: bool = False, wait: float = 0.0, complaint: str = ""
    ) -> None:
        super().__init__(cause)
        self.code = code
        self.may_pass = may_pass
        self.wait = wait
        self.complaint = complaint  # The server's words, where another body could satisfy it.

    def refusal(self, provider: str) -> Unavailable:
        details = {"retry_after": math.ceil(self.wait)} if self.wait > 0 else {}
        return Unavailable(self.code, f"The AI provider {provider} {self}.", **details)


class BadRequest(Failure):
    """The server dislikes something in the body, and may take a plainer one."""

    def __init__(self, status: int, complaint: str) -> None:
        super().__init__("ai_rejected", f"rejected the request (status {status})", complaint=complaint)


def failure_of(dialect: Dialect, status: int, headers: Mapping[str, str], complaint: str) -> Failure:
    is_timed = "retry-after" in headers or "retry-after-ms" in headers
    is_spend_cap = status == 429 and dialect.times_its_throttling and not is_timed
    if status == 402 or is_spend_cap or _NO_FUNDS.search(complaint):
        return Failure("ai_quota", "says that the account's quota or spending limit is used up")
    if status == 413 or (status != 429 and _TOO_LONG.search(complaint)):
        return Failure("ai_prompt_too_long", "says that the text does not fit the model's context", complaint=complaint)
    if status in (401, 403):
        return Failure("ai_rejected", f"does not accept the API key (status {status})")
    if status == 404:
        return Failure("ai_rejected", "has no such model or route; check ATTESTARY_AI_MODEL and the base URL")
    if status in (400, 422):
        return BadRequest(status, complaint)
    may_pass = (status in (408, 409, 429) or status >= 500) and headers.get("x-should-retry") != "false"
    code, cause = {
        429: ("ai_rate_limited", "is limiting requests"),
        503: ("ai_overloaded", "is overloaded"),
        529: ("ai_overloaded", "is overloaded"),
    }.get(status, ("ai_failed", "failed"))
    return Failure(code, f"{cause} (status {status})", may_pass=may_pass, wait=retry_after(headers))
