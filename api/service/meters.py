"""What this process counts for /metrics."""

import threading
from bisect import bisect_left
from pathlib import Path
from typing import NamedTuple

from attestary.api.services import Services
from attestary.infra.counters import Counters


class Metric(NamedTuple):
    name: str
    kind: str
    help: str
    labels: tuple[str, ...] = ()
    bounds: tuple[float, ...] = ()  # A histogram's cells are one for each bound, one for the rest, and the sum.

    @property
    def width(self) -> int:
        return len(self.bounds) + 2 if self.bounds else 1


REQUESTS = Metric("http_requests_total", "counter", "HTTP requests answered", ("method", "route", "status_code"))
REQUEST_SECONDS = Metric(
    "http_request_duration_seconds",
    "histogram",
    "Time to answer an HTTP request",
    ("method", "route"),
    (0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10),
)
AI_CALLS = Metric("ai_requests_total", "counter", "AI actions on documents", ("action", "provider", "status"))
AI_SECONDS = Metric(
    "ai_request_duration_seconds",
    "histogram",
    "Time that an AI action waited for its model",
    ("action", "provider"),
    (0.1, 0.5, 1, 2.5, 5, 10, 30, 60, 120),
)
EXPORTS = Metric("export_requests_total", "counter", "Exports of documents", ("kind", "status"))
VERIFICATIONS = Metric("verification_runs_total", "counter", "Runs that verified proofs", ("status",))
SOCKETS = Metric("active_websocket_connections", "gauge", "Open WebSockets")

METERED = REQUESTS, REQUEST_SECONDS, AI_CALLS, AI_SECONDS, EXPORTS, VERIFICATIONS, SOCKETS

_REQUEST_BOUNDS = REQUEST_SECONDS.bounds
_REQUEST_SUM = len(_REQUEST_BOUNDS) + 1


class Meters:
    def __init__(self, services: Services) -> None:
        self._counters = Counters(meters_folder(services))
        self._cells = self._counters.cells
        self._adding = threading.Lock()
        self._routes: dict[tuple[str, str, int], tuple[int, int]] = {}
        self._cells[self._place(SOCKETS)] = 0  # The slot's last process may have died with sockets open.

    def add(self, metric: Metric, *labels: str, amount: float = 1) -> None:
        place = self._place(metric, *labels)
        with self._adding:
            self._cells[place] += amount

    def observe(self, metric: Metric, *labels: str, seconds: float) -> None:
        place = self._place(metric, *labels)
        with self._adding:
            self._cells[place + bisect_left(metric.bounds, seconds)] += 1
            self._cells[place + len(metric.bounds) + 1] += seconds

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        """Only the event loop calls it, so it takes no lock."""
        try:
            counter, histogram = self._routes[method, route, status]
        except KeyError:
            places = self._place(REQUESTS, method, route, str(status)), self._place(REQUEST_SECONDS, method, route)
            counter, histogram = self._routes[method, route, status] = places
        cells = self._cells
        cells[counter] += 1
        cells[histogram + bisect_left(_REQUEST_BOUNDS, seconds)] += 1
        cells[histogram + _REQUEST_SUM] += seconds

    def _place(self, metric: Metric, *labels: str) -> int:
        return self._counters.place((metric.name, str(metric.width), *labels), metric.width)


def meters_folder(services: Services) -> Path:
    return services.settings.data_folder() / "metrics"


def count_request(services: Services, method: str, route: str, status: int, seconds: float) -> None:
    services.part(Meters).count_request(method, route, status, seconds)
