"""Calls and latency by model."""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil
from statistics import fmean

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import readable_ids
from attestary.projections.proofs.proofs import ProofRow, proofs
from attestary.projections.proofs.provenance import FailureRow, model_failures


class ModelUsage(Struct, rename="camel"):
    provider: str
    model: str
    total_calls: int
    avg_latency_ms: int
    p50_latency_ms: int
    p95_latency_ms: int
    p99_latency_ms: int
    error_rate: float
    last_used: str


class UsageSummary(Struct, rename="camel"):
    total_calls: int
    avg_latency_ms: int
    unique_providers: int
    unique_models: int


class ProviderUsage(Struct):
    providers: list[ModelUsage]
    summary: UsageSummary


def provider_usage(reader: Reader, caller: Caller, workspace_id: str) -> ProviderUsage:
    """The most used comes first. Latencies are of the calls that succeeded."""
    doc_ids = readable_ids(reader, caller, workspace_id)
    calls: list[ProofRow | FailureRow] = [row for row in reader.find(proofs, {"doc_id IN": doc_ids}) if row.is_ai]
    calls += reader.find(model_failures, {"doc_id IN": doc_ids})
    by_model = defaultdict(list)
    for call in calls:
        by_model[call.provider, call.model].append(call)
    usage = sorted((_usage(*key, own) for key, own in by_model.items()), key=lambda one: -one.total_calls)
    providers = {provider for provider, _ in by_model}
    return ProviderUsage(
        usage,
        UsageSummary(
            total_calls=len(calls),
            avg_latency_ms=round(fmean(_latencies(calls))),
            unique_providers=len(providers),
            unique_models=len(usage),
        ),
    )


def _usage(provider: str, model: str, calls: Sequence[ProofRow | FailureRow]) -> ModelUsage:
    latencies, errors = _latencies(calls), sum(isinstance(call, FailureRow) for call in calls)
    p50, p95, p99 = (latencies[ceil(len(latencies) * rank / 100) - 1] for rank in (50, 95, 99))
    rate, last = round(errors / len(calls), 4), max(call.time for call in calls)
    return ModelUsage(
        provider=provider,
        model=model,
        total_calls=len(calls),
        avg_latency_ms=round(fmean(latencies)),
        p50_latency_ms=p50,
        p95_latency_ms=p95,
        p99_latency_ms=p99,
        error_rate=rate,
        last_used=last,
    )


def _latencies(calls: Sequence[ProofRow | FailureRow]) -> list[int]:
    return sorted(call.elapsed_ms for call in calls if isinstance(call, ProofRow)) or [0]
