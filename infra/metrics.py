"""Counts with prometheus-client, in its multiprocess mode: any process of a host can give the sums of them all."""

import fcntl
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess, values
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

PREFIX = "kacheri"  # The contract fixes the names, and dashboards rely on them.
REQUEST_BUCKETS = (0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10)
AI_BUCKETS = (0.1, 0.5, 1, 2.5, 5, 10, 30, 60, 120)

# The library would map files with holes, and on a full disk a write to a hole kills the process.
_FILE_SIZES = {"counter": 2**19, "histogram": 2**21, "gauge_livesum": 2**12}
_BUCKET = re.compile(rb'^(\w+_bucket\{.*?)le="([^"]+?)(?:\.0)?",(.*)\} ', re.MULTILINE)


class PrometheusMetrics:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._own = CollectorRegistry()
        self._by_route: dict[tuple[str, str, int], tuple[Counter, Histogram]] = {}
        with suppress(OSError):  # With a full disk the server goes on uncounted.
            slot, self._slot_lock = _take_slot(folder)
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(folder)
            values.ValueClass = values.MultiProcessValue(lambda: slot)  # type: ignore[no-untyped-call]
        ours: dict[str, Any] = {"namespace": PREFIX, "registry": self._own}
        self._requests = Counter("http_requests", "HTTP requests answered", ("method", "route", "status_code"), **ours)
        self._request_seconds = Histogram(
            "http_request_duration_seconds",
            "Time to answer an HTTP request",
            ("method", "route"),
            buckets=REQUEST_BUCKETS,
            **ours,
        )
        self._ai_calls = Counter("ai_requests", "AI actions on documents", ("action", "provider", "status"), **ours)
        self._ai_seconds = Histogram(
            "ai_request_duration_seconds",
            "Time that an AI action waited for its model",
            ("action", "provider"),
            buckets=AI_BUCKETS,
            **ours,
        )
        self._exports = Counter("export_requests", "Exports of documents", ("kind", "status"), **ours)
        self._verifications = Counter("verification_runs", "Runs that verified proofs", ("status",), **ours)
        self.sockets = Gauge("active_websocket_connections", "Open WebSockets", multiprocess_mode="livesum", **ours)
        self.sockets.set(0)  # The slot's last process may have died with sockets open.

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        if (series := self._by_route.get((method, route, status))) is None:
            series = self._requests.labels(method, route, status), self._request_seconds.labels(method, route)
            self._by_route[method, route, status] = series
        series[0].inc()
        series[1].observe(seconds)

    def count_ai_call(self, *, action: str, provider: str, succeeded: bool, seconds: float) -> None:
        self._ai_calls.labels(action, provider, "success" if succeeded else "error").inc()
        self._ai_seconds.labels(action, provider).observe(seconds)

    def count_export(self, *, kind: str, succeeded: bool) -> None:
        self._exports.labels(kind, "success" if succeeded else "error").inc()

    def count_verification(self, *, passed: bool) -> None:
        self._verifications.labels("pass" if passed else "fail").inc()

    def exposition(self, stored: Iterable[Metric]) -> bytes:
        """Prometheus's text format. A metric that nothing has counted yet is named, with no series."""
        _forget_dead_gauges(self._folder)
        summed = multiprocess.MultiProcessCollector.merge(map(str, self._folder.glob("*.db")))  # type: ignore[no-untyped-call]
        families = {family.name: family for family in (*self._own.collect(), *summed, *stored)}
        # The library writes le="1.0", which Prometheus 2 takes for another series than the le="1" of the contract.
        return _BUCKET.sub(rb'\1\3,le="\2"} ', generate_latest(_Collected(families.values())))


class _Collected(Collector):
    def __init__(self, families: Iterable[Metric]) -> None:
        self._families = families

    def collect(self) -> Iterable[Metric]:
        return self._families


def store_gauges(*, documents: int, proofs: int, jobs: Mapping[str, int]) -> list[Metric]:
    by_status = GaugeMetricFamily(f"{PREFIX}_jobs_total", "Jobs on the list", labels=["status"])
    for status, number in jobs.items():
        by_status.add_metric([status], number)
    return [
        GaugeMetricFamily(f"{PREFIX}_documents_total", "Documents, with those in the trash", documents),
        GaugeMetricFamily(f"{PREFIX}_proofs_total", "Proofs recorded", proofs),
        by_status,
    ]


def _take_slot(folder: Path) -> tuple[int, IO[bytes]]:
    """The first number that no live process has. Under its pid, each restart would add files to the folder."""
    folder.mkdir(0o700, exist_ok=True)
    slot = 0
    while (lock := _locked(folder / f"{slot}.lock")) is None:
        slot += 1
    for kind, size in _FILE_SIZES.items():
        with (folder / f"{kind}_{slot}.db").open("ab") as file:
            file.write(bytes(max(0, size - file.tell())))
    return slot, lock


def _forget_dead_gauges(folder: Path) -> None:
    for path in folder.glob("*.lock"):
        if lock := _locked(path):
            with lock, suppress(FileNotFoundError), (folder / f"gauge_livesum_{path.stem}.db").open("r+b") as file:
                file.write(bytes(_FILE_SIZES["gauge_livesum"]))  # Not removed: another process may be reading it.


def _locked(path: Path) -> IO[bytes] | None:
    file = path.open("ab")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        return None
    return file
