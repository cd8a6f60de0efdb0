"""AI actions and exports across all the documents that the caller may read."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from statistics import fmean

from msgspec import Struct

from attestary.api.documents.wire import Count, Page
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.proofs.verifying import spot_checked
from attestary.api.proofs.wire import microseconds_in, readable_ids
from attestary.domain.times import now_text, shifted, unix_microseconds, unix_seconds
from attestary.projections.proofs.artifacts import Standing, standings

route = Routes(DOCUMENTS, "AI watch")


class WatchSummary(Struct, rename="camel"):
    total: int
    by_action: dict[str, int]
    avg_elapsed_ms: int
    last24h: int
    verification_rate: float


class WatchPage(Page):
    before: Count | None = None


class WatchEvent(Struct, rename="camel"):
    id: int
    ts: int
    cursor: int  # Send it as `before` to go on exactly.
    doc_id: str
    path: str | None
    action: str
    elapsed_ms: int
    preview: str
    input_size: int


class WatchEvents(Struct):
    events: list[WatchEvent]


class ExportsSummary(Struct, rename="camel"):
    total_exports: int
    verified: int
    failed: int
    by_type: dict[str, int]


class ComposeSummary(Struct, rename="camel"):
    total_composes: int
    verified: int
    by_provider: dict[str, int]


@route("GET /ai/watch/summary", allow=account_holder)
def get_watch_summary(call: Call) -> WatchSummary:
    found, yesterday = _watched(_checked(call)), shifted(now_text(), -timedelta(days=1))
    return WatchSummary(
        len(found),
        Counter(one.proof.short_action for one in found),
        round(fmean([one.proof.elapsed_ms for one in found] or [0])),
        sum(one.proof.time > yesterday for one in found),
        round(verified(found) / max(len(found), 1), 4),
    )


@route("GET /ai/watch/events", allow=account_holder)
def list_watch_events(call: Call, query: WatchPage) -> WatchEvents:
    """Newest first."""
    found = call.read(lambda reader: standings(reader, readable_ids(call, reader), deleted_too=True))
    before = 2**63 if query.before is None else microseconds_in(query.before)[0]
    rows = sorted((one.proof for one in _watched(found)), key=lambda row: row.time, reverse=True)
    return WatchEvents(
        [
            WatchEvent(
                row.id,
                unix_seconds(row.time),
                unix_microseconds(row.time),
                row.doc_id,
                row.path if row.file else None,
                row.short_action,
                row.elapsed_ms,
                row.preview,
                row.input_size,
            )
            for row in rows
            if unix_microseconds(row.time) < before
        ][: query.size(50, 1000)]
    )


@route("GET /ai/watch/exports-summary", allow=account_holder)
def get_exports_summary(call: Call) -> ExportsSummary:
    found = [one for one in _checked(call) if one.proof.is_export and not one.is_deleted]
    by_type = {"pdf": 0, "docx": 0} | Counter(one.proof.short_action for one in found)
    return ExportsSummary(len(found), verified(found), sum(one.check.fault is not None for one in found), by_type)


@route("GET /ai/watch/compose-summary", allow=account_holder)
def get_compose_summary(call: Call) -> ComposeSummary:
    found = [one for one in _checked(call) if one.proof.is_compose]
    return ComposeSummary(len(found), verified(found), Counter(one.proof.provider for one in found))


def verified(found: Sequence[Standing]) -> int:
    return sum(one.check.status == "pass" for one in found)


def _checked(call: Call) -> list[Standing]:
    """Deleting an artifact does not hide that a model was used."""
    return spot_checked(call.services, call.read(lambda reader: readable_ids(call, reader)), deleted_too=True)


def _watched(found: Sequence[Standing]) -> list[Standing]:
    return [one for one in found if one.proof.is_ai or one.proof.is_export]
