import logging
import tempfile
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
from attestary.api.stopwatch import milliseconds_since
from attestary.domain.errors import Unavailable
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.times import now_text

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
    checks = {"database": _check(call, _database), "storage": _check(call, _storage)}
    if checks["database"].status == "up":
        checks["followers"] = _check(call, _followers)
    down = {name for name, check in checks.items() if check.status == "down"}
    call.status = 503 if "database" in down else 200
    return Health(
        "unhealthy" if "database" in down else "degraded" if down else "healthy",
        now_text(),
        VERSION,
        int(time.monotonic() - _STARTED),
        checks,
    )


@route("GET /health/ready", allow=anyone, status=(200, 503), is_probe=True)
def get_readiness(call: Call) -> Ready:
    is_ready = _check(call, _database).status == "up"
    call.status = 200 if is_ready else 503
    return Ready(is_ready)


@route("GET /health/db", allow=anyone, status=(200, 503), is_probe=True)
def get_database_health(call: Call) -> Ready:
    return get_readiness(call)


@route("GET /health/live", allow=anyone, is_probe=True)
def get_liveness() -> Alive:
    return Alive()


def _check(call: Call, probe: Callable[[Call], None]) -> Check:
    started = time.perf_counter()
    status: Literal["up", "down"] = "up"
    try:
        probe(call)
    except (Unavailable, OSError) as error:
        log.warning("A health check failed: %s", error)
        status = "down"
    return Check(status, milliseconds_since(started))


def _database(call: Call) -> None:
    call.read(lambda reader: reader.trail_size(SYSTEM_TRAIL))


def _storage(call: Call) -> None:
    with tempfile.TemporaryFile(dir=call.services.settings.data_folder(), buffering=0) as file:
        file.write(b"probe")
    call.services.files.blobs.get("probe")


def _followers(call: Call) -> None:
    if parked := call.services.deliveries.parked():
        raise Unavailable("parked", f"{len(parked)} events are parked. See `attestary admin parked`.")
