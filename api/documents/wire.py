"""What the documents routes share."""

from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.fields import Id
from attestary.domain.documents.suggestions import ChangeType, Status
from attestary.projections.documents.suggestions import PlacedSuggestion

Mentions = Annotated[list[Id], Meta(max_length=100)] | None

WITH_HTML = BodyLimit(10 * MEGABYTE, "The request body is over the limit of 10 MB.")


class Suggestion(Struct, rename="camel"):
    id: int
    doc_id: str
    author_id: str
    status: Status
    change_type: ChangeType
    from_pos: int
    to_pos: int
    original_text: str | None
    proposed_text: str | None
    comment: str | None
    detached: bool  # It is pending, but its text is not in the document, so it cannot be accepted.
    resolved_by: str | None
    resolved_at: str | None
    created_at: str
    updated_at: str
    untracked: bool  # It was made in a Word file without being tracked.
    author_name: str | None  # Of one that came in a Word file. `authorId` is then who brought it in.


def suggestion_response(suggestion: PlacedSuggestion) -> Suggestion:
    row = suggestion.row
    return Suggestion(
        id=row.id,
        doc_id=row.doc_id,
        author_id=row.author_id,
        status=row.status,
        change_type=row.proposal.kind,
        from_pos=suggestion.start,
        to_pos=suggestion.end,
        original_text=row.proposal.original,
        proposed_text=row.proposal.proposed,
        comment=row.comment,
        detached=suggestion.is_detached,
        resolved_by=row.resolved_by,
        resolved_at=row.resolved_at,
        created_at=row.created_at,
        updated_at=row.updated_at,
        untracked=row.is_untracked,
        author_name=row.outsider.name if row.outsider else None,
    )
