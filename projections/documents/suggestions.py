from typing import NamedTuple

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.content.anchors import Anchor
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.items import Outsider
from attestary.domain.documents.suggestions import (
    Proposal,
    Status,
    Suggestion,
    SuggestionDeleted,
    SuggestionEvent,
    SuggestionExplained,
    SuggestionMade,
    SuggestionReopened,
    SuggestionResolved,
)
from attestary.domain.log.read_model import Reader, Rows, Where, read_model
from attestary.projections.documents.access import require_document
from attestary.projections.documents.items import existing_item


class SuggestionRow(Struct, frozen=True):
    id: int
    doc_id: str
    author_id: str
    proposal: Proposal
    anchor: Anchor | None
    comment: str | None
    created_at: str
    updated_at: str
    status: Status = "pending"
    resolved_by: str | None = None
    resolved_at: str | None = None
    deleted_at: str = ""
    outsider: Outsider | None = None
    is_untracked: bool = False


class PlacedSuggestion(NamedTuple):
    """A suggestion, with where its text stands now if it is pending."""

    row: SuggestionRow
    start: int
    end: int
    is_detached: bool


@read_model(SuggestionRow, ("id",), ("doc_id", "deleted_at", "status", "author_id"))
def suggestions(rows: Rows[SuggestionRow], event: SuggestionEvent) -> None:
    time = event.header.time
    match event:
        case SuggestionMade(author_id, proposal, anchor, comment):
            rows.put(
                SuggestionRow(
                    id=int(event.key),
                    doc_id=event.header.trail,
                    author_id=author_id,
                    proposal=proposal,
                    anchor=anchor,
                    comment=comment,
                    outsider=event.outsider,
                    is_untracked=event.is_untracked,
                    created_at=(event.outsider and event.outsider.time) or time,
                    updated_at=time,
                )
            )
        case SuggestionExplained():
            rows.update(comment=event.comment, updated_at=time)
        case SuggestionResolved():
            rows.update(status=event.verdict, resolved_by=event.resolved_by, resolved_at=time, updated_at=time)
        case SuggestionReopened():
            rows.update(status="pending", resolved_by=None, resolved_at=None, updated_at=time)
        case _:
            rows.update(deleted_at=time if isinstance(event, SuggestionDeleted) else "")


def live_suggestion(reader: Reader, number: int) -> SuggestionRow:
    return existing_item(reader, suggestions, number, "suggestion")


def placed_suggestion(reader: Reader, caller: Caller, number: int) -> PlacedSuggestion:
    row = live_suggestion(reader, number)
    require_document(reader, caller, row.doc_id)
    return _placed(reader, [row])[0]


def changed_suggestion(reader: Reader, doc_id: str, number: int) -> PlacedSuggestion:
    """For the command that changed it. It is read by its key, as a plan needs."""
    row = reader.get(suggestions, Suggestion.stream(doc_id, str(number)))
    assert row
    return _placed(reader, [row])[0]


def suggestion_page(
    reader: Reader,
    caller: Caller,
    doc_id: str,
    *,
    status: Status | None,
    author_id: str | None,
    limit: int,
    offset: int,
) -> tuple[list[PlacedSuggestion], int]:
    """Oldest first, and the number of all that are pending."""
    require_document(reader, caller, doc_id)
    filters = {name: value for name, value in (("status", status), ("author_id", author_id)) if value}
    rows = reader.find(suggestions, {"doc_id": doc_id, "deleted_at": "", **filters}, "id", limit, offset)
    return _placed(reader, rows), reader.count(suggestions, _pending_in(doc_id))


def pending_suggestions(reader: Reader, doc_id: str) -> list[SuggestionRow]:
    return reader.find(suggestions, _pending_in(doc_id), "id")


def _pending_in(doc_id: str) -> Where:
    return {"doc_id": doc_id, "deleted_at": "", "status": "pending"}


def _placed(reader: Reader, rows: list[SuggestionRow]) -> list[PlacedSuggestion]:
    """All are of one document."""
    places = body_of(reader, rows[0].doc_id).places if any(row.status == "pending" for row in rows) else None
    placed = []
    for row in rows:
        is_pending = row.status == "pending"
        found = places.intact(row.anchor) if places and is_pending and row.anchor else None
        start, end = places.offsets(found) if places and found else (row.proposal.start, row.proposal.end)
        placed.append(PlacedSuggestion(row, start, end, is_detached=is_pending and found is None))
    return placed
