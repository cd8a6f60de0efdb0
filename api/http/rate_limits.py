import time
from math import ceil

from attestary.api.services import Services
from attestary.commands.ports.limits import Limit
from attestary.domain.errors import Throttled

WRITES = Limit("writes", 6000, 60)


class RequestLimits:
    """The rate limits of one request. Its reply's headers tell of the tightest."""

    def __init__(self, services: Services, identity: str, headers: dict[str, str]) -> None:
        self._services = services
        self._identity = identity
        self._headers = headers

    def spend(self, limit: Limit, *who: str, times: int = 1) -> None:
        if not self._services.settings.rate_limits:
            return
        hits, resets_at = self._services.scratch.count(self._key(limit, who), limit.seconds, times)
        wait = max(1, ceil(resets_at - time.time()))
        remaining = max(0, limit.requests - hits)
        if remaining <= int(self._headers.get("ratelimit-remaining", remaining)):
            for prefix, reset in ("ratelimit", wait), ("x-ratelimit", ceil(resets_at)):
                values = {"limit": limit.requests, "remaining": remaining, "reset": reset}
                self._headers.update({f"{prefix}-{name}": str(value) for name, value in values.items()})
        if hits > limit.requests:
            raise Throttled("rate_limited", f"Rate limit exceeded. Try again in {wait} seconds.", retry_after=wait)

    def forgive(self, limit: Limit, *who: str) -> None:
        self._services.scratch.drop(self._key(limit, who))

    def _key(self, limit: Limit, who: tuple[str, ...]) -> str:
        return f"limit:{limit.name}:{self._services.keyring.pseudonym(*who or [self._identity])}"
