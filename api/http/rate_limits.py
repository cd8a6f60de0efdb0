import time
from math import ceil
from typing import NamedTuple

from attestary.api.http.call import Call
from attestary.domain.errors import Throttled


class Limit(NamedTuple):
    """Operations that name the same limit share one budget."""

    name: str
    requests: int
    seconds: int


WRITES = Limit("writes", 6000, 60)


def spend(call: Call, limit: Limit, *who: str) -> None:
    """Count a request in a window that all processes share. `who` is the caller unless it is given."""
    if not call.services.settings.rate_limits:
        return
    hits, resets_at = call.services.scratch.count(_key(call, limit, who), limit.seconds)
    wait = max(1, ceil(resets_at - time.time()))
    remaining = max(0, limit.requests - hits)
    if remaining <= int(call.transport_headers.get("ratelimit-remaining", remaining)):  # Tell of the tightest limit.
        for prefix, reset in ("ratelimit", wait), ("x-ratelimit", ceil(resets_at)):
            values = {"limit": limit.requests, "remaining": remaining, "reset": reset}
            call.transport_headers |= {f"{prefix}-{name}": str(value) for name, value in values.items()}
    if hits > limit.requests:
        raise Throttled("rate_limited", f"Rate limit exceeded. Try again in {wait} seconds.", retry_after=wait)


def forgive(call: Call, limit: Limit, *who: str) -> None:
    call.services.scratch.drop(_key(call, limit, who))


def _key(call: Call, limit: Limit, who: tuple[str, ...]) -> str:
    return f"limit:{limit.name}:{call.services.keyring.pseudonym(*who or [call.identity])}"
