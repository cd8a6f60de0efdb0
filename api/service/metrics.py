"""Prometheus's text format, version 0.0.4."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate
from typing import get_args

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.api.http.replies import Content
from attestary.api.service.meters import METERED, SOCKETS, Metric, meters_folder
from attestary.domain.errors import Unavailable
from attestary.domain.jobs.job import JobStatus
from attestary.domain.log.read_model import Reader
from attestary.infra.counters import all_series
from attestary.projections.documents.documents import documents
from attestary.projections.jobs.jobs import jobs
from attestary.projections.proofs.proofs import proofs

PREFIX = "kacheri_"  # The contract fixes the names, and dashboards rely on them.
MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"

DOCUMENT_COUNT = Metric("documents_total", "gauge", "Documents, with those in the trash")
PROOF_COUNT = Metric("proofs_total", "gauge", "Proofs recorded")
JOB_COUNT = Metric("jobs_total", "gauge", "Jobs on the list", ("status",))

Samples = dict[tuple[str, ...], list[float]]  # By their labels' values.

route = Routes(DOCUMENTS, "Service")


@route("GET /metrics", allow=anyone, is_probe=True)
def get_metrics(call: Call) -> Content:
    """The sums over all of this host's processes. While the database is down, its gauges are left out."""
    families = _metered(call)
    with suppress(Unavailable):
        families |= call.read(_stored)
    lines = (line for metric, samples in families.items() for line in _family(metric, samples))
    return Content("".join(f"{line}\n" for line in lines).encode(), MEDIA_TYPE)


def _metered(call: Call) -> dict[Metric, Samples]:
    sums: defaultdict[tuple[str, ...], Samples] = defaultdict(dict)
    for name, values, is_live in all_series(meters_folder(call.services)):
        if is_live or name[0] != SOCKETS.name:
            before = sums[name[:2]].get(name[2:], [0.0] * len(values))
            sums[name[:2]][name[2:]] = [sum(pair) for pair in zip(before, values, strict=True)]
    families = {metric: sums[metric.name, str(metric.width)] for metric in METERED}
    families[SOCKETS].setdefault((), [0])
    return families


def _stored(reader: Reader) -> dict[Metric, Samples]:
    return {
        DOCUMENT_COUNT: {(): [reader.count(documents, {})]},
        PROOF_COUNT: {(): [reader.count(proofs, {})]},
        JOB_COUNT: {(status,): [reader.count(jobs, {"status": status})] for status in get_args(JobStatus)},
    }


def _family(metric: Metric, samples: Samples) -> Iterator[str]:
    name = PREFIX + metric.name
    yield f"# HELP {name} {metric.help}"
    yield f"# TYPE {name} {metric.kind}"
    for labels, values in sorted(samples.items()):
        pairs = [f'{label}="{value}"' for label, value in zip(metric.labels, labels, strict=True)]
        if not metric.bounds:
            yield _sample(name, pairs, values[0])
            continue
        for bound, total in zip((*metric.bounds, "+Inf"), accumulate(values[:-1]), strict=True):
            yield _sample(f"{name}_bucket", [*pairs, f'le="{bound}"'], total)
        yield _sample(f"{name}_sum", pairs, values[-1])
        yield _sample(f"{name}_count", pairs, sum(values[:-1]))


def _sample(name: str, pairs: list[str], value: float) -> str:
    """Label values are our own words, and need no escaping."""
    return f"{name}{{{','.join(pairs)}}} {value:.15g}" if pairs else f"{name} {value:.15g}"
