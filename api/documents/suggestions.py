from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.documents.wire import Suggestion, suggestion_response
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count, number_in
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByOffset
from attestary.api.http.policies import account_holder
from attestary.commands.documents import suggestions as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.items import LONGEST_REMARK
from attestary.domain.documents.quoting import Quote
from attestary.domain.documents.suggestions import ChangeType, Proposal, Status
from attestary.domain.errors import Malformed
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.suggestions import (
    placed_suggestion,
    suggestion_page,
)

Reason = Annotated[str, Meta(max_length=LONGEST_REMARK)] | None

route = Routes(DOCUMENTS, "Suggestions")


class NewSuggestion(Struct, rename="camel"):
    """With no positions, `originalText` is looked for in the text, and an insertion goes after it."""

    change_type: ChangeType
    from_pos: Count | None = None
    to_pos: Count | None = None
    original_text: str | None = None
    proposed_text: str | None = None
    comment: Reason = None
    occurrence: Annotated[int, Meta(ge=1)] | None = None

    @property
    def quote(self) -> Quote | None:
        if self.from_pos is not None and self.to_pos is not None:
            return None
        if self.from_pos is not None or self.to_pos is not None or not self.original_text:
            raise Malformed("invalid_request", "Send both `fromPos` and `toPos`, or neither and `originalText`.")
        return Quote(self.original_text, self.occurrence)


class Explanation(Struct):
    comment: Reason


class SuggestionFilter(PageByOffset, rename="camel"):
    status: Status | None = None
    author_id: str | None = None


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
def list_suggestions(reader: Reader, caller: Caller, doc_id: str, query: SuggestionFilter) -> Suggestions:
    """Oldest first. Pending ones are given where their text stands now."""
    page, pending = suggestion_page(
        reader,
        caller,
        doc_id,
        status=query.status,
        author_id=query.author_id,
        limit=query.size(usual=100, most=100),
        offset=query.offset,
    )
    return Suggestions(suggestions=[suggestion_response(one) for one in page], pending_count=pending)


@route("POST /docs/{id}/suggestions", allow=account_holder, status=201, joins_batch=True)
def make_suggestion(call: Call, doc_id: str, body: NewSuggestion) -> Suggestion:
    """Proposes a change to a document's text."""
    proposal = Proposal(
        kind=body.change_type,
        start=body.from_pos or 0,
        end=body.to_pos or 0,
        original=body.original_text,
        proposed=body.proposed_text,
    )
    return call.run(
        lambda context: commands.make_suggestion(context, doc_id, proposal, body.comment, body.quote),
        reply=suggestion_response,
    )


@route("GET /suggestions/{id}", allow=account_holder)
def get_suggestion(reader: Reader, caller: Caller, suggestion_id: str) -> Suggestion:
    """One suggestion."""
    return suggestion_response(placed_suggestion(reader, caller, number_in(suggestion_id, "suggestion")))


@route("PATCH /suggestions/{id}", allow=account_holder, joins_batch=True)
def explain_suggestion(call: Call, suggestion_id: str, body: Explanation) -> Suggestion:
    """Changes the comment that goes with a suggestion."""
    return call.run(
        lambda context: commands.explain_suggestion(context, number_in(suggestion_id, "suggestion"), body.comment),
        reply=suggestion_response,
    )


@route("DELETE /suggestions/{id}", allow=account_holder, status=204)
def delete_suggestion(work: Work, suggestion_id: str) -> None:
    """Deletes a suggestion."""
    commands.delete_suggestion(work, number_in(suggestion_id, "suggestion"))


@route("POST /suggestions/{id}/accept", allow=account_holder, joins_batch=True)
def accept_suggestion(call: Call, suggestion_id: str) -> ResolvedSuggestion:
    """Changes the text. If what it would replace has changed, it is a 409 and the suggestion stays pending."""
    return call.run(
        lambda context: commands.accept_suggestion(context, number_in(suggestion_id, "suggestion")),
        reply=lambda accepted: ResolvedSuggestion(suggestion_response(accepted)),
    )


@route("POST /suggestions/{id}/reject", allow=account_holder)
def reject_suggestion(work: Work, suggestion_id: str) -> ResolvedSuggestion:
    """Turns down a suggestion, and leaves the text as it is."""
    commands.reject_suggestion(work, number_in(suggestion_id, "suggestion"))
    return ResolvedSuggestion(get_suggestion(work, work.caller, suggestion_id))


@route("POST /docs/{id}/suggestions/accept-all", allow=account_holder, joins_batch=True)
def accept_all_suggestions(call: Call, doc_id: str) -> ResolvedSuggestions:
    """One change. Those whose text is gone, or that overlap an older one, stay pending and are listed as `skipped`."""
    return call.run(
        lambda context: commands.accept_all(context, doc_id),
        reply=lambda accepted: ResolvedSuggestions(count=accepted.number, skipped=accepted.skipped),
    )


@route("POST /docs/{id}/suggestions/reject-all", allow=account_holder, joins_batch=True)
def reject_all_suggestions(call: Call, doc_id: str) -> ResolvedSuggestions:
    """Turns down every pending suggestion on a document."""
    return call.run(
        lambda context: commands.reject_all(context, doc_id), reply=lambda count: ResolvedSuggestions(count=count)
    )
