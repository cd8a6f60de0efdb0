"""A case as one member sees it."""

from collections.abc import Iterable
from contextlib import nullcontext
from functools import cache, partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from attestary.domain.accounts.caller import Caller
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.evidence import Document
from attestary.domain.cases.exhibits import Exhibits
from attestary.domain.cases.filings import Filing
from attestary.domain.cases.trackers import Field, Record, Tracker
from attestary.domain.errors import NotFound
from attestary.domain.log.read_model import Reader, ReadModel
from attestary.domain.log.sentences import joined
from attestary.domain.workspaces.roles import Role
from attestary.projections.accounts.accounts import name_of
from attestary.projections.accounts.actors import actor_name
from attestary.projections.cases import things
from attestary.projections.cases.activity import Activity, activity_page
from attestary.projections.cases.agent_changes import Unreviewed, unreviewed
from attestary.projections.cases.cases import case_file, case_ids_of, case_membership, exhibits_of
from attestary.projections.cases.filings import filings_of
from attestary.projections.cases.letters import with_letter
from attestary.projections.cases.models import CASE_MODELS
from attestary.projections.workspaces.members import MemberRow, members, members_of, sees_private_in
from attestary.projections.workspaces.workspaces import workspaces

USUAL_FEED = 100

_MODELS: list[ReadModel[Any]] = [*CASE_MODELS, workspaces, members]


class CaseMember(NamedTuple):
    account_id: str
    name: str
    role: Role


class FeedEntry(NamedTuple):
    row: Activity
    text: str
    actor_name: str
    is_unreviewed: bool


class TrackerView(NamedTuple):
    tracker: Tracker
    fields: list[Field]
    records: list[Record]  # Without their private notes, unless the caller may see those.


class CaseView(NamedTuple):
    file: CaseFile
    trackers: list[TrackerView]
    people: list[CaseMember]
    feed: list[FeedEntry]
    unreviewed_ids: frozenset[str]


def case_view(reader: Reader, caller: Caller, case_id: str, time: str | None = None) -> CaseView:
    """With a time, the case as it was then. Names and rights are always today's."""
    with reader.snapshot():
        case_membership(reader, case_id, caller.account_id)
        with reader.as_of(case_id, time, _MODELS) if time else nullcontext(reader) as state:
            case, pending = with_letter(reader, caller, case_file(state, case_id), time), unreviewed(state, case_id)
            records = visible_records(reader, caller, case_id, case.records)
            trackers = [
                TrackerView(
                    tracker,
                    [field for field in case.fields if field.tracker_id == tracker.id],
                    [record for record in records if record.tracker_id == tracker.id],
                )
                for tracker in case.trackers
            ]
            feed = _feed(reader, activity_page(state, case_id, "9999", USUAL_FEED), pending)
            return CaseView(
                file=case,
                trackers=trackers,
                people=_named(reader, members_of(state, case_id)),
                feed=feed,
                unreviewed_ids=pending.thing_ids,
            )


def case_views(reader: Reader, caller: Caller) -> list[CaseView]:
    with reader.snapshot():
        return [case_view(reader, caller, case_id) for case_id in case_ids_of(reader, caller.account_id)]


def readable_case(
    reader: Reader, caller: Caller, case_id: str, needed: Role = "viewer", time: str | None = None
) -> CaseFile:
    """With its letter. With a time, as it was then."""
    case_membership(reader, case_id, caller.account_id, needed)
    with reader.as_of(case_id, time, _MODELS) if time else nullcontext(reader) as state:
        return with_letter(reader, caller, case_file(state, case_id), time)


def evidence_document(reader: Reader, caller: Caller, case_id: str, document_id: str, needed: Role) -> Document:
    case_membership(reader, case_id, caller.account_id, needed)
    return things.documents.get(reader, case_id, document_id)


def case_feed(reader: Reader, caller: Caller, case_id: str, *, before: str, limit: int) -> list[FeedEntry]:
    case_membership(reader, case_id, caller.account_id)
    return _feed(reader, activity_page(reader, case_id, before, limit), unreviewed(reader, case_id))


def case_people(reader: Reader, case_id: str) -> list[CaseMember]:
    return _named(reader, members_of(reader, case_id))


def tracker_view(reader: Reader, caller: Caller, case_id: str, tracker_id: str) -> TrackerView:
    return TrackerView(
        things.trackers.get(reader, case_id, tracker_id),
        things.fields.all(reader, case_id, tracker_id=tracker_id),
        visible_records(reader, caller, case_id, things.records.all(reader, case_id, tracker_id=tracker_id)),
    )


def visible_records(reader: Reader, caller: Caller, case_id: str, records: Iterable[Record]) -> list[Record]:
    if sees_private_in(reader, caller, case_id):
        return list(records)
    return [replace(record, private_notes=None) for record in records]


def readable_exhibits(reader: Reader, caller: Caller, case_id: str) -> Exhibits:
    with reader.snapshot():
        case_membership(reader, case_id, caller.account_id)
        return exhibits_of(reader, case_id)


def readable_filings(reader: Reader, caller: Caller, case_id: str) -> list[Filing]:
    case_membership(reader, case_id, caller.account_id)
    return filings_of(reader, case_id)


def readable_filing(reader: Reader, caller: Caller, case_id: str, filing_id: str) -> Filing:
    for filing in readable_filings(reader, caller, case_id):
        if filing.id == filing_id:
            return filing
    raise NotFound("filing_not_found", "This case has no such filing.")


def changes_to_review(reader: Reader, caller: Caller, case_id: str) -> list[str]:
    """Oldest first."""
    case_membership(reader, case_id, caller.account_id)
    return list(unreviewed(reader, case_id).changes)


def _named(reader: Reader, rows: list[MemberRow]) -> list[CaseMember]:
    """The owner comes first."""
    in_order = sorted(rows, key=lambda row: (row.role != "owner", row.account_id))
    return [CaseMember(row.account_id, name_of(reader, row.account_id), row.role) for row in in_order]


def _feed(reader: Reader, rows: list[Activity], pending: Unreviewed) -> list[FeedEntry]:
    people, actors = cache(partial(name_of, reader)), cache(partial(actor_name, reader))

    def entry(row: Activity) -> FeedEntry:
        text = "; ".join(joined(parts, people) for parts in row.sentences)
        text = f"{'Undo: ' if row.undoes else ''}{text}{f'; and {row.untold} more' if row.untold else ''}"
        return FeedEntry(row, text, actors(row.actor), is_unreviewed=row.change in pending.changes)

    return [entry(row) for row in rows]
