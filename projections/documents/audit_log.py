"""A workspace's audit log, as one member reads it."""

from collections.abc import Iterator
from datetime import timedelta
from functools import cache, partial
from typing import Any, NamedTuple

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader, Where
from attestary.domain.times import now_text, shifted, unix_microseconds
from attestary.projections.accounts.actors import account_behind
from attestary.projections.documents.access import Access
from attestary.projections.documents.audit import ACTIONS, AuditRow, audit_entries, audited_trails
from attestary.projections.documents.documents import documents_by_ids
from attestary.projections.workspaces.members import require_member

EXPORT_PAGE = 1000
NO_BOUND = 2**62


class AuditView(NamedTuple):
    row: AuditRow
    account_id: str  # Of the person for whom the actor acted.
    details: dict[str, Any]  # Empty if they are of a document that the reader may not read.


class AuditStats(Struct, rename="camel"):
    total_count: int
    last24h: int
    by_action: dict[str, int]


def audit_page(
    reader: Reader,
    caller: Caller,
    workspace_id: str,
    *,
    before_id: int,
    limit: int,
    action: str | None,
    target_type: str | None,
) -> tuple[list[AuditView], bool]:
    """Newest first, and whether there are more."""
    require_member(reader, workspace_id, caller.account_id)
    filters = {name: value for name, value in (("action", action), ("target_type", target_type)) if value}
    where: Where = {"trail IN": audited_trails(reader, workspace_id), "id <": before_id, **filters}
    rows = reader.find(audit_entries, where, "id DESC", limit + 1)
    page, has_more = rows[:limit], len(rows) > limit
    if has_more:  # A page that ended inside a millisecond would hide the rest of it from `before`.
        page = [row for row in page if row.id // 1000 != rows[-1].id // 1000] or page
    return _views(reader, caller, workspace_id, page), has_more


def audit_stats(reader: Reader, caller: Caller, workspace_id: str) -> AuditStats:
    require_member(reader, workspace_id, caller.account_id)
    trails, yesterday = audited_trails(reader, workspace_id), shifted(now_text(), -timedelta(days=1))
    counts = {action: reader.count(audit_entries, {"trail IN": trails, "action": action}) for action in ACTIONS}
    recent = reader.count(audit_entries, {"trail IN": trails, "id >": unix_microseconds(yesterday)})
    return AuditStats(sum(counts.values()), recent, {action: count for action, count in counts.items() if count})


def whole_audit_log(reader: Reader, caller: Caller, workspace_id: str) -> Iterator[list[AuditView]]:
    """Newest first, a page at a time. It needs an admin, which is checked at once."""
    require_member(reader, workspace_id, caller.account_id, "admin")
    trails = audited_trails(reader, workspace_id)

    def pages() -> Iterator[list[AuditView]]:
        bound = NO_BOUND
        while rows := reader.find(audit_entries, {"trail IN": trails, "id <": bound}, "id DESC", EXPORT_PAGE):
            yield _views(reader, caller, workspace_id, rows)
            bound = rows[-1].id

    return pages()


def _views(reader: Reader, caller: Caller, workspace_id: str, rows: list[AuditRow]) -> list[AuditView]:
    access, accounts = Access(reader, caller.account_id), cache(partial(account_behind, reader))
    named = documents_by_ids(reader, list({row.trail for row in rows}))
    open_to_caller = {workspace_id, *(document.id for document in named if access.role(document))}
    return [AuditView(row, accounts(row.actor), row.details if row.trail in open_to_caller else {}) for row in rows]
