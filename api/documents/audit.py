import csv
import io
from collections.abc import Iterator
from datetime import timedelta
from functools import cache, partial
from typing import Any, Literal

import msgspec
from msgspec import Struct

from attestary.api.documents.wire import Count, Page, require_member
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import JSON, Stream, attachment
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader, Where
from attestary.domain.times import now_text, shifted, unix_microseconds
from attestary.projections.documents.access import Access
from attestary.projections.documents.audit import ACTIONS, AuditRow, audit_entries, audited_trails
from attestary.projections.documents.documents import documents_by_ids
from attestary.projections.trails.actors import account_behind

EXPORT_PAGE = 1000
NO_BOUND = 2**62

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


class AuditStats(Struct, rename="camel"):
    total_count: int
    last24h: int
    by_action: dict[str, int]


@route("GET /workspaces/{id}/audit", allow=account_holder)
def list_audit_entries(reader: Reader, caller: Caller, workspace_id: str, query: AuditFilter) -> AuditEntries:
    """Newest first. To go on, send the last entry's `ts` as `before`, or to be exact its id as `beforeId`."""
    require_member(reader, workspace_id, caller.account_id)
    bound = min(NO_BOUND if query.before is None else query.before * 1000, query.before_id or NO_BOUND)
    filters = {name: value for name, value in (("action", query.action), ("target_type", query.target_type)) if value}
    size = query.size(50, 200)
    where: Where = {"trail IN": audited_trails(reader, workspace_id), "id <": bound, **filters}
    rows = reader.find(audit_entries, where, "id DESC", size + 1)
    page = rows[:size]
    if len(rows) > size:  # A page that ended inside a millisecond would hide the rest of it from `before`.
        page = [row for row in page if row.id // 1000 != rows[-1].id // 1000] or page
    return AuditEntries(_worded(reader, caller, workspace_id, page), len(rows) > size)


@route("GET /workspaces/{id}/audit/stats", allow=account_holder)
def get_audit_stats(call: Call, workspace_id: str) -> AuditStats:
    yesterday = unix_microseconds(shifted(now_text(), -timedelta(days=1)))

    def count(reader: Reader) -> AuditStats:
        require_member(reader, workspace_id, call.caller.account_id)
        trails = audited_trails(reader, workspace_id)
        counts = {one: reader.count(audit_entries, {"trail IN": trails, "action": one}) for one in ACTIONS}
        recent = reader.count(audit_entries, {"trail IN": trails, "id >": yesterday})
        return AuditStats(sum(counts.values()), recent, {action: count for action, count in counts.items() if count})

    return call.read(count)


@route("GET /workspaces/{id}/audit/export", allow=account_holder)
def export_audit_log(call: Call, workspace_id: str, query: AuditFormat) -> Stream:
    """All of it, newest first. It needs an admin."""
    call.read(lambda reader: require_member(reader, workspace_id, call.caller.account_id, "admin"))
    call.headers["content-disposition"] = attachment(f"audit-{workspace_id}.{query.format}")
    pages = _pages(call, workspace_id)
    return (
        Stream(_csv(pages), "text/csv; charset=utf-8")
        if query.format == "csv"
        else Stream(_json(workspace_id, pages), JSON)
    )


def _pages(call: Call, workspace_id: str) -> Iterator[list[AuditEntry]]:
    trails = call.read(lambda reader: audited_trails(reader, workspace_id))

    def read(reader: Reader, bound: int) -> list[AuditEntry]:
        rows = reader.find(audit_entries, {"trail IN": trails, "id <": bound}, "id DESC", EXPORT_PAGE)
        return _worded(reader, call.caller, workspace_id, rows)

    bound = NO_BOUND
    while page := call.read(partial(read, bound=bound)):
        yield page
        bound = page[-1].id


def _json(workspace_id: str, pages: Iterator[list[AuditEntry]]) -> Iterator[bytes]:
    head = {"workspaceId": workspace_id, "exportedAt": now_text()}
    yield msgspec.json.encode(head)[:-1] + b',"entries":['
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


def _worded(reader: Reader, caller: Caller, workspace_id: str, rows: list[AuditRow]) -> list[AuditEntry]:
    """The details of a document that the caller may not read are left out."""
    access, accounts = Access(reader, caller.account_id), cache(partial(account_behind, reader))
    named = documents_by_ids(reader, list({row.trail for row in rows}))
    open_to_caller = {workspace_id, *(document.id for document in named if access.role(document))}
    return [
        AuditEntry(
            row.id,
            workspace_id,
            row.action,
            accounts(row.actor),
            row.target_type,
            row.target_id,
            row.details if row.trail in open_to_caller else {},
            row.id // 1000,
            row.actor,
            row.change,
        )
        for row in rows
    ]
