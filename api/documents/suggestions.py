from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.documents.wire import Count, Page, body_as, number_in, read_as
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import suggestions as commands
from attestary.commands.ports.work import Work
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.items import LONGEST_REMARK
from attestary.domain.documents.suggestions import ChangeType, Proposal, Status
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.items import existing_item
from attestary.projections.documents.suggestions import SuggestionRow, pending_in, suggestions

Reason = Annotated[str, Meta(max_length=LONGEST_REMARK)] | None

route = Routes(DOCUMENTS, "Suggestions")


class NewSuggestion(Struct, rename="camel"):
    change_type: ChangeType
    from_pos: Count
    to_pos: Count
    original_text: str | None = None
    proposed_text: str | None = None
    comment: Reason = None


class Explanation(Struct):
    comment: Reason


class SuggestionFilter(Page, rename="camel"):
    status: Status | None = None
    author_id: str | None = None
    offset: Count = 0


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


class Suggestions(Struct, rename="camel"):
    suggestions: list[Suggestion]
    pending_count: int


class ResolvedSuggestion(Struct):
    suggestion: Suggestion
    ok: bool = True


class ResolvedSuggestions(Struct):
    count: int
    skipped: list[int] = []
    ok: bool = True


@route("GET /docs/{id}/suggestions", allow=account_holder)
def list_suggestions(call: Call, doc_id: str, query: SuggestionFilter) -> Suggestions:
    """Oldest first. Pending ones are given where their text stands now."""
    filters = {"status": query.status, "author_id": query.author_id}
    where = {"doc_id": doc_id, "deleted_at": ""} | {name: value for name, value in filters.items() if value}

    def read(reader: Reader) -> Suggestions:
        rows = reader.find(suggestions, where, "id", query.size(100, 100), query.offset)
        return Suggestions(_worded(reader, rows), reader.count(suggestions, pending_in(doc_id)))

    return read_as(call, doc_id, "viewer", read)


@route("POST /docs/{id}/suggestions", allow=account_holder, status=201)
def make_suggestion(call: Call, doc_id: str, body: NewSuggestion) -> Suggestion:
    body_as(call, doc_id, "commenter")
    proposal = Proposal(body.change_type, body.from_pos, body.to_pos, body.original_text, body.proposed_text)
    return call.commit(lambda work: _one(work, commands.make_suggestion(work, doc_id, proposal, body.comment)))


@route("GET /suggestions/{id}", allow=account_holder)
def get_suggestion(call: Call, suggestion_id: str) -> Suggestion:
    row = call.read(lambda reader: _row(reader, suggestion_id))
    return read_as(call, row.doc_id, "viewer", lambda reader: _worded(reader, [row])[0])


@route("PATCH /suggestions/{id}", allow=account_holder)
def explain_suggestion(work: Work, suggestion_id: str, body: Explanation) -> Suggestion:
    row = _row(work, suggestion_id)
    commands.explain_suggestion(work, row.doc_id, row.id, body.comment)
    return _one(work, row.id)


@route("DELETE /suggestions/{id}", allow=account_holder, status=204)
def delete_suggestion(work: Work, suggestion_id: str) -> None:
    row = _row(work, suggestion_id)
    commands.delete_suggestion(work, row.doc_id, row.id)


@route("POST /suggestions/{id}/accept", allow=account_holder)
def accept_suggestion(call: Call, suggestion_id: str) -> ResolvedSuggestion:
    """Changes the text. If what it would replace has changed, it is a 409 and the suggestion stays pending."""
    row = call.read(lambda reader: _row(reader, suggestion_id))
    body_as(call, row.doc_id, "editor")

    def accept(work: Work) -> ResolvedSuggestion:
        commands.accept_suggestion(work, row.doc_id, row.id)
        return ResolvedSuggestion(_one(work, row.id))

    return call.commit(accept)


@route("POST /suggestions/{id}/reject", allow=account_holder)
def reject_suggestion(work: Work, suggestion_id: str) -> ResolvedSuggestion:
    row = _row(work, suggestion_id)
    commands.reject_suggestion(work, row.doc_id, row.id)
    return ResolvedSuggestion(_one(work, row.id))


@route("POST /docs/{id}/suggestions/accept-all", allow=account_holder)
def accept_all_suggestions(call: Call, doc_id: str) -> ResolvedSuggestions:
    """One change. Those whose text is gone, or that overlap an older one, stay pending and are listed as `skipped`."""
    body_as(call, doc_id, "editor")

    def accept(work: Work) -> ResolvedSuggestions:
        pending = _pending(work, doc_id)
        skipped = commands.accept_suggestions(work, doc_id, pending)
        return ResolvedSuggestions(len(pending) - len(skipped), skipped)

    return call.commit(accept)


@route("POST /docs/{id}/suggestions/reject-all", allow=account_holder)
def reject_all_suggestions(work: Work, doc_id: str) -> ResolvedSuggestions:
    pending = _pending(work, doc_id)
    commands.reject_suggestions(work, doc_id, pending)
    return ResolvedSuggestions(len(pending))


def _pending(work: Work, doc_id: str) -> list[int]:
    work.lock(doc_id)
    return [row.id for row in work.find(suggestions, pending_in(doc_id), "id")]


def _row(reader: Reader, suggestion_id: str) -> SuggestionRow:
    return existing_item(reader, suggestions, number_in(suggestion_id, "suggestion"), "suggestion")


def _one(reader: Reader, number: int) -> Suggestion:
    return _worded(reader, [_row(reader, str(number))])[0]


def _worded(reader: Reader, rows: list[SuggestionRow]) -> list[Suggestion]:
    """All are of one document."""
    places = body_of(reader, rows[0].doc_id).places if any(row.status == "pending" for row in rows) else None
    worded = []
    for row in rows:
        proposal, is_pending = row.proposal, row.status == "pending"
        found = places.intact(row.anchor) if places and is_pending and row.anchor else None
        start, end = places.offsets(found) if places and found else (proposal.start, proposal.end)
        worded.append(
            Suggestion(
                id=row.id,
                doc_id=row.doc_id,
                author_id=row.author_id,
                status=row.status,
                change_type=proposal.kind,
                from_pos=start,
                to_pos=end,
                original_text=proposal.original,
                proposed_text=proposal.proposed,
                comment=row.comment,
                detached=is_pending and found is None,
                resolved_by=row.resolved_by,
                resolved_at=row.resolved_at,
                created_at=row.created_at,
                updated_at=row.updated_at,
            )
        )
    return worded
