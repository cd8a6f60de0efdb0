"""AI actions and exports across all the documents that the caller may read."""

from collections.abc import Callable

from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count
from attestary.api.http.operation import Routes
from attestary.api.http.paging import Page
from attestary.api.http.policies import account_holder
from attestary.api.proofs.wire import microseconds_in
from attestary.commands.context import Context
from attestary.commands.proofs.spot_checks import checked_proofs
from attestary.domain.log.read_model import Reader
from attestary.domain.times import unix_microseconds
from attestary.projections.proofs.artifacts import Standing
from attestary.projections.proofs.proofs import ProofRow
from attestary.projections.proofs.watch import (
    ComposeSummary,
    ExportsSummary,
    WatchSummary,
    compose_summary,
    exports_summary,
    watch_summary,
    watched_proofs,
)

route = Routes(DOCUMENTS, "AI watch")


class WatchPage(Page):
    before: Count | None = None


class OneDocument(Struct, rename="camel"):
    doc_id: str | None = None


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


@route("GET /ai/watch/summary", allow=account_holder)
def get_watch_summary(call: Call) -> WatchSummary:
    """Sums up the AI actions in the caller's documents."""
    return call.run(_checking(call), reply=watch_summary)


@route("GET /ai/watch/events", allow=account_holder)
def list_watch_events(call: Call, reader: Reader, query: WatchPage) -> WatchEvents:
    """Newest first."""
    before = None if query.before is None else microseconds_in(query.before)[0]
    rows = watched_proofs(reader, call.caller, call.workspace_id, before=before, limit=query.size(usual=50, most=1000))
    return WatchEvents([_event_response(call, row) for row in rows])


@route("GET /ai/watch/exports-summary", allow=account_holder)
def get_exports_summary(call: Call, query: OneDocument) -> ExportsSummary:
    """Counts exports by how their files stand: of one document, or of all that you may read."""
    return call.run(_checking(call, query.doc_id), reply=exports_summary)


@route("GET /ai/watch/compose-summary", allow=account_holder)
def get_compose_summary(call: Call, query: OneDocument) -> ComposeSummary:
    """Counts composed texts by how their proofs stand. `rerun` tells whether a job has asked a model again."""
    return call.run(_checking(call, query.doc_id), reply=compose_summary)


def _checking(call: Call, doc_id: str | None = None) -> Callable[[Context], list[Standing]]:
    return lambda context: checked_proofs(context, call.workspace_id, doc_id=doc_id, files=call.services.files)


def _event_response(call: Call, row: ProofRow) -> WatchEvent:
    return WatchEvent(
        id=row.id,
        ts=call.profile.unix_time(row.time),
        cursor=unix_microseconds(row.time),
        doc_id=row.doc_id,
        path=row.path if row.file else None,
        action=row.short_action,
        elapsed_ms=row.elapsed_ms,
        preview=row.preview,
        input_size=row.input_size,
    )
