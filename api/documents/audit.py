import csv
import io
from collections.abc import Iterator
from typing import Any, Literal

import msgspec
import orjson
from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count
from attestary.api.http.operation import Routes
from attestary.api.http.paging import Page
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import JSON, Stream, attachment
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.domain.times import now_text
from attestary.projections.documents.audit_log import (
    NO_BOUND,
    AuditStats,
    AuditView,
    audit_page,
    audit_stats,
    whole_audit_log,
)

route = Routes(DOCUMENTS, "Audit log")


class AuditFilter(Page, rename="camel"):
    before: Count | None = None
    before_id: Count | None = None
    action: str | None = None
    target_type: str | None = None


class AuditFormat(Struct):
    format: Literal["json", "csv"] = "json"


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
    change: str


class AuditEntries(Struct, rename="camel"):
    entries: list[AuditEntry]
    has_more: bool


@route("GET /workspaces/{id}/audit", allow=account_holder)
def list_audit_entries(reader: Reader, caller: Caller, workspace_id: str, query: AuditFilter) -> AuditEntries:
    """Newest first. To go on, send the last entry's `ts` as `before`, or to be exact its id as `beforeId`."""
    page, has_more = audit_page(
        reader,
        caller,
        workspace_id,
        before_id=min(NO_BOUND if query.before is None else query.before * 1000, query.before_id or NO_BOUND),
        limit=query.size(usual=50, most=200),
        action=query.action,
        target_type=query.target_type,
    )
    return AuditEntries(entries=_entries_response(workspace_id, page), has_more=has_more)


@route("GET /workspaces/{id}/audit/stats", allow=account_holder)
def get_audit_stats(reader: Reader, caller: Caller, workspace_id: str) -> AuditStats:
    return audit_stats(reader, caller, workspace_id)


@route("GET /workspaces/{id}/audit/export", allow=account_holder)
def export_audit_log(call: Call, reader: Reader, workspace_id: str, query: AuditFormat) -> Stream:
    """All of it, newest first. It needs an admin."""
    pages = (_entries_response(workspace_id, page) for page in whole_audit_log(reader, call.caller, workspace_id))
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


def _cell(details: dict[str, Any]) -> str:
    """A spreadsheet that is set to split at semicolons would begin a new cell after one."""
    return msgspec.json.encode(details).decode().replace(";", "\\u003b")


def _entries_response(workspace_id: str, page: list[AuditView]) -> list[AuditEntry]:
    return [
        AuditEntry(
            id=row.id,
            workspace_id=workspace_id,
            action=row.action,
            actor_id=account_id,
            target_type=row.target_type,
            target_id=row.target_id,
            details=details,
            ts=row.id // 1000,
            actor=row.actor,
            change=row.change,
        )
        for row, account_id, details in page
    ]
