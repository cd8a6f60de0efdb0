"""A workspace's changes and its documents', as the contract's audit log."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import timedelta
from functools import cache, partial
from itertools import islice
from typing import NamedTuple

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.event import EVENT_TYPES
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader, TrailEnd
from attestary.domain.times import now_text, shifted, unix_microseconds
from attestary.projections.accounts.actors import account_behind
from attestary.projections.documents.access import Access
from attestary.projections.documents.documents import documents_by_ids
from attestary.projections.history.audit_actions import Action, contract_action, other_action
from attestary.projections.history.changes import Change, Span, changes_in, newest_first
from attestary.projections.history.filters import ends_within
from attestary.projections.history.names import Names
from attestary.projections.history.telling import EVENTS_IN_A_BATCH, ReadableChange, chief_header, tell
from attestary.projections.trails.visibility import Sight
from attestary.projections.workspaces.members import require_member


class AuditRow(NamedTuple):
    order: int  # Its id. That is its time in microseconds, so it is the same after any replay.
    header: Header
    action: Action
    change: Change
    is_contracts: bool  # Its action is one that the contract names.


class AuditView(NamedTuple):
    id: int
    action: Action  # Its details are empty if the reader may not see them.
    account_id: str  # Of the person for whom the actor acted.
    change: ReadableChange


class AuditStats(Struct, rename="camel"):
    total_count: int
    last24h: int
    by_action: dict[str, int]


def audit_page(
    reader: Reader, caller: Caller, workspace_id: str, *, span: Span, limit: int, action: str, target_type: str
) -> tuple[list[AuditView], bool]:
    """Newest first, and whether there are more."""
    require_member(reader, workspace_id, caller.account_id)
    wanted = (
        row
        for row in _rows(reader, workspace_id, span)
        if action in ("", row.action.action) and target_type in ("", row.action.target_type)
    )
    rows = list(islice(wanted, limit + 1))
    page, has_more = rows[:limit], len(rows) > limit
    if has_more:  # A page that ended inside a millisecond would hide the rest of it from `before`.
        page = [row for row in page if row.order // 1000 != rows[-1].order // 1000] or page
    return _views(reader, caller, workspace_id, page), has_more


def audit_stats(reader: Reader, caller: Caller, workspace_id: str) -> AuditStats:
    require_member(reader, workspace_id, caller.account_id)
    yesterday = unix_microseconds(shifted(now_text(), -timedelta(days=1)))
    counts, recent = Counter[str](), 0
    for row in _rows(reader, workspace_id, Span()):
        counts[row.action.action] += 1
        recent += row.order > yesterday
    return AuditStats(counts.total(), recent, dict(counts))


def whole_audit_log(reader: Reader, caller: Caller, workspace_id: str, span: Span) -> Iterator[list[AuditView]]:
    """Newest first, a page at a time, of the history as it stands now. It needs an admin, which is checked at once."""
    require_member(reader, workspace_id, caller.account_id, "admin")
    return (_views(reader, caller, workspace_id, rows) for rows in _batches(_rows(reader, workspace_id, span)))


def _rows(reader: Reader, workspace_id: str, span: Span) -> Iterator[AuditRow]:
    def read(end: TrailEnd) -> Iterator[AuditRow]:
        for change in changes_in(reader, end.trail, end.size, span, newest_first=True):
            yield from (row for row in reversed(_rows_of(reader, workspace_id, change)) if row.order < span.end)

    return newest_first(ends_within(reader, workspace_id), read)


def _rows_of(reader: Reader, workspace_id: str, change: Change) -> list[AuditRow]:
    """One for each event that the contract has a name for. A change with none has one of its own."""
    rows = [
        AuditRow(order=unix_microseconds(header.time), header=header, action=action, change=change, is_contracts=True)
        for header, event in change.entries
        if (action := contract_action(reader, event))
    ]
    if rows:
        return rows
    header = chief_header(change)
    return [
        AuditRow(
            order=change.order,
            header=header,
            action=other_action(header, workspace_id),
            change=change,
            is_contracts=False,
        )
    ]


def _batches(rows: Iterable[AuditRow]) -> Iterator[list[AuditRow]]:
    batch, events = list[AuditRow](), 0
    for row in rows:
        if not batch or batch[-1].change is not row.change:
            if events >= EVENTS_IN_A_BATCH:
                yield batch
                batch, events = [], 0
            events += len(row.change.entries)
        batch.append(row)
    if batch:
        yield batch


def _views(reader: Reader, caller: Caller, workspace_id: str, rows: list[AuditRow]) -> list[AuditView]:
    sight, accounts = Sight(reader, caller, shares=True), cache(partial(account_behind, reader))
    access, documents = (
        Access(reader, caller.account_id),
        documents_by_ids(reader, list({row.header.trail for row in rows})),
    )
    open_trails = {workspace_id, *(document.id for document in documents if access.role(document))}
    changes = {id(row.change): row.change for row in rows}
    told = dict(zip(changes, tell(list(changes.values()), Names(reader, sight, workspace_id)), strict=True))

    def action_of(row: AuditRow) -> Action:
        """The details of a deleted item are only ids."""
        header = row.header
        is_open = sight.shows(header) if EVENT_TYPES[header.type].PRIVATE else header.trail in open_trails
        details = row.action.details if is_open else {}
        if not row.is_contracts:  # The CSV has no other column for these.
            change = told[id(row.change)].change
            details = details | {"text": change.text, "change": change.change}
        return row.action._replace(details=details)

    return [
        AuditView(
            id=row.order,
            action=action_of(row),
            account_id=accounts(row.header.actor),
            change=told[id(row.change)].change,
        )
        for row in rows
    ]
