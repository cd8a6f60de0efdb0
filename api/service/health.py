import logging
import time
from collections.abc import Callable
from typing import Literal

from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.api.http.replies import JSON, TEXT, Content
from attestary.api.services import VERSION
from attestary.domain.errors import Unavailable
from attestary.domain.times import milliseconds_since, now_text

_STARTED = time.monotonic()

route = Routes(DOCUMENTS, "Service")
log = logging.getLogger(__name__)


class Check(Struct):
    status: Literal["up", "down"]
    latency: int


class Health(Struct):
    status: Literal["healthy", "degraded", "unhealthy"]
    timestamp: str
    version: str
    uptime: int
    checks: dict[str, Check]


class Ready(Struct):
    ready: bool


class Alive(Struct):
    alive: bool = True


@route("GET /health", allow=anyone, status=(200, 503), is_probe=True)
def get_health(call: Call) -> Health | Content:
    """`ok` as text. When Accept names JSON, the state of the database, the storage and the followers."""
    if JSON not in call.request.accept:
        return Content(b"ok", TEXT)
    health = call.services.health
    checks = {"database": _check(health.database), "storage": _check(health.storage)}
    if checks["database"].status == "up":
        checks["followers"] = _check(health.followers)
    down = {name for name, check in checks.items() if check.status == "down"}
    call.status = 503 if "database" in down else 200
    return Health(
        status="unhealthy" if "database" in down else "degraded" if down else "healthy",
        timestamp=now_text(),
        version=VERSION,
        uptime=int(time.monotonic() - _STARTED),
        checks=checks,
    )


@route("GET /health/ready", allow=anyone, status=(200, 503), is_probe=True)
def get_readiness(call: Call) -> Ready:
    """Answers 200 if the database is up, and 503 if not."""
    is_ready = _check(call.services.health.database).status == "up"
    call.status = 200 if is_ready else 503
    return Ready(is_ready)


@route("GET /health/db", allow=anyone, status=(200, 503), is_probe=True)
def get_database_health(call: Call) -> Ready:
    """The same as `GET /health/ready`."""
    return get_readiness(call)


@route("GET /health/live", allow=anyone, is_probe=True)
def get_liveness() -> Alive:
    """Answers as long as the process runs."""
    return Alive()


def _check(probe: Callable[[], None]) -> Check:
    started = time.perf_counter()
    status: Literal["up", "down"] = "up"
    try:
        probe()
    except (Unavailable, OSError) as error:
        log.warning("A health check failed: %s", error)
        status = "down"
    return Check(status=status, latency=milliseconds_since(started))
