from msgspec import Struct

from attestary.domain.documents.content.anchors import Anchor
from attestary.domain.documents.suggestions import (
    Proposal,
    Status,
    SuggestionDeleted,
    SuggestionEvent,
    SuggestionExplained,
    SuggestionMade,
    SuggestionReopened,
    SuggestionResolved,
)
from attestary.domain.log.read_model import Rows, Where, read_model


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


@read_model(SuggestionRow, ("id",), ("doc_id", "deleted_at", "status", "author_id"))
def suggestions(rows: Rows[SuggestionRow], event: SuggestionEvent) -> None:
    time = event.header.time
    match event:
        case SuggestionMade(author_id, proposal, anchor, comment):
            rows.put(
                SuggestionRow(int(event.key), event.header.trail, author_id, proposal, anchor, comment, time, time)
            )
        case SuggestionExplained():
            rows.update(comment=event.comment, updated_at=time)
        case SuggestionResolved():
            rows.update(status=event.verdict, resolved_by=event.resolved_by, resolved_at=time, updated_at=time)
        case SuggestionReopened():
            rows.update(status="pending", resolved_by=None, resolved_at=None, updated_at=time)
        case _:
            rows.update(deleted_at=time if isinstance(event, SuggestionDeleted) else "")


def pending_in(doc_id: str) -> Where:
    return {"doc_id": doc_id, "deleted_at": "", "status": "pending"}
