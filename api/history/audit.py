import csv
import io
from collections.abc import Iterator
from typing import Any, Literal

import msgspec
import orjson
from msgspec import Struct

from attestary.api.history.wire import DateRange
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import JSON, Stream, as_it_is, attachment
from attestary.commands.history import reports
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.domain.times import now_text
from attestary.projections.history.audit_log import (
    AuditStats,
    AuditView,
    audit_page,
    audit_stats,
)
from attestary.projections.history.changes import Span

route = Routes(DOCUMENTS, "Audit log")


class AuditEntry(Struct, rename="camel"):
    id: int
    workspace_id: str
    action: str
    actor_id: str
    target_type: str
    target_id: str
    details: dict[str, Any]
    ts: int
    actor: str
    actor_name: str
    change: str
    text: str


class AuditEntries(Struct, rename="camel"):
    entries: list[AuditEntry]
    has_more: bool


class AuditFilter(DateRange):
    limit: Count | None = None
    before: Count | None = None
    before_id: Count | None = None
    action: str = ""
    target_type: str = ""


class AuditFormat(DateRange):
    format: Literal["json", "csv"] = "json"


@route("GET /workspaces/{id}/audit/stats", allow=account_holder)
def get_audit_stats(reader: Reader, caller: Caller, workspace_id: str) -> AuditStats:
    """Counts the entries of a workspace's audit log."""
    return audit_stats(reader, caller, workspace_id)


@route("GET /workspaces/{id}/audit", allow=account_holder)
def list_audit_entries(reader: Reader, caller: Caller, workspace_id: str, query: AuditFilter) -> AuditEntries:
    """Newest first. To go on, send the last entry's `ts` as `before`, or to be exact its id as `beforeId`."""
    unbound = Span().end
    page, has_more = audit_page(
        reader,
        caller,
        workspace_id,
        span=query.span(min(unbound if query.before is None else query.before * 1000, query.before_id or unbound)),
        limit=min(query.limit or 50, 200),
        action=query.action,
        target_type=query.target_type,
    )
    return AuditEntries(entries=_entries_response(workspace_id, page), has_more=has_more)


@route("GET /workspaces/{id}/audit/export", allow=account_holder)
def export_audit_log(call: Call, workspace_id: str, query: AuditFormat) -> Stream:
    """All of it, newest first. It needs an admin. The download is itself recorded."""
    span = query.span()
    views = call.run(
        lambda context: reports.export_audit_log(context, workspace_id, span, form=query.format), reply=as_it_is
    )
    pages = (_entries_response(workspace_id, page) for page in views)
    call.headers["content-disposition"] = attachment(f"audit-{workspace_id}.{query.format}")
    if query.format == "csv":
        return Stream(_csv(pages), "text/csv; charset=utf-8")
    return Stream(_json(workspace_id, pages), JSON)


def _json(workspace_id: str, pages: Iterator[list[AuditEntry]]) -> Iterator[bytes]:
    head = {"workspaceId": workspace_id, "exportedAt": now_text()}
    yield orjson.dumps(head)[:-1] + b',"entries":['
    count = 0
    for page in pages:
        yield b"," * bool(count) + msgspec.json.encode(page)[1:-1]
        count += len(page)
    yield b'],"totalCount":%d}' % count


def _cell(details: dict[str, Any]) -> str:
    """A spreadsheet that is set to split at semicolons would begin a new cell after one."""
    return msgspec.json.encode(details).decode().replace(";", "\\u003b")


def _csv(pages: Iterator[list[AuditEntry]]) -> Iterator[bytes]:
    """What people typed is only in `details`. That is a JSON object, so no cell can start a formula."""
    yield b"id,action,actorId,targetType,targetId,details,ts\r\n"
    for page in pages:
        lines = io.StringIO()
        csv.writer(lines).writerows(
            (one.id, one.action, one.actor_id, one.target_type, one.target_id, _cell(one.details), one.ts)
            for one in page
        )
        yield lines.getvalue().encode()


def _entries_response(workspace_id: str, page: list[AuditView]) -> list[AuditEntry]:
    return [
        AuditEntry(
            id=view.id,
            workspace_id=workspace_id,
            action=view.action.action,
            actor_id=view.account_id,
            target_type=view.action.target_type,
            target_id=view.action.target_id,
            details=view.action.details,
            ts=view.id // 1000,
            actor=view.change.actor,
            actor_name=view.change.actor_name,
            change=view.change.change,
            text=view.change.text,
        )
        for view in page
    ]
