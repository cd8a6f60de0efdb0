from collections.abc import Sequence
from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.documents.access import (
    content_as,
    document_as,
    require_author,
    require_author_or_editor,
)
from attestary.commands.documents.notifications import notify_readers
from attestary.commands.ports.work import Work
from attestary.domain.documents.document import Document
from attestary.domain.documents.quoting import Quote, find_quote
from attestary.domain.documents.suggestions import Proposal, Suggestion, SuggestionMade, Verdict
from attestary.domain.errors import Conflict
from attestary.projections.documents.suggestions import (
    PlacedSuggestion,
    changed_suggestion,
    live_suggestion,
    pending_suggestions,
)


class Accepted(NamedTuple):
    number: int
    skipped: list[int]  # These stay pending, because their text is gone or an earlier suggestion replaces it.


def make_suggestion(
    context: Context, doc_id: str, proposal: Proposal, comment: str | None, quote: Quote | None = None
) -> PlacedSuggestion:
    """A quotation takes the place of the proposal's positions."""

    def step(work: Work) -> PlacedSuggestion:
        body = content_as(work, doc_id, "commenter").body()
        placed = proposal.at(find_quote(body.flow.text, quote)) if quote else proposal
        anchor = placed.anchor_in(body.places)
        number = work.next_number()
        work.load(Suggestion, doc_id, str(number)).record(
            SuggestionMade(author_id=work.caller.account_id, proposal=placed, anchor=anchor, comment=comment)
        )
        reviewers = [
            person for person, role in work.load(Document, doc_id).grants.items() if role in ("editor", "owner")
        ]
        notify_readers(work, doc_id, reviewers, "suggestion_pending", "suggestion", number)
        return changed_suggestion(work, doc_id, number)

    return context.commit_planned(step)


def explain_suggestion(context: Context, number: int, comment: str | None) -> PlacedSuggestion:
    doc_id = live_suggestion(context.reader, number).doc_id

    def step(work: Work) -> PlacedSuggestion:
        document_as(work, doc_id, "commenter")
        suggestion = _suggestion(work, doc_id, number)
        require_author(work, suggestion.author_id, "suggestions")
        suggestion.explain(comment)
        return changed_suggestion(work, doc_id, number)

    return context.commit_planned(step)


def delete_suggestion(work: Work, number: int) -> None:
    doc_id = live_suggestion(work, number).doc_id
    suggestion = _suggestion(work, doc_id, number)
    require_author_or_editor(work, doc_id, suggestion.author_id)
    suggestion.delete()


def accept_suggestion(context: Context, number: int) -> PlacedSuggestion:
    doc_id = live_suggestion(context.reader, number).doc_id

    def step(work: Work) -> PlacedSuggestion:
        content = content_as(work, doc_id, "editor")
        suggestion = _suggestion(work, doc_id, number)
        suggestion.require_pending()
        if (splice := suggestion.splice_in(content.body().places)) is None:
            raise Conflict(
                "text_gone", "The text that this suggestion is about has changed, or is not in the document."
            )
        if content.splice([splice], "suggestion"):
            raise Conflict(
                "crosses_structure", "The text runs across table cells or list levels that cannot be joined."
            )
        suggestion.resolve("accepted", work.caller.account_id)
        return changed_suggestion(work, doc_id, number)

    return context.commit_planned(step)


def reject_suggestion(work: Work, number: int) -> None:
    doc_id = live_suggestion(work, number).doc_id
    document_as(work, doc_id, "editor")
    _suggestion(work, doc_id, number).resolve("rejected", work.caller.account_id)


def accept_all(context: Context, doc_id: str) -> Accepted:
    def step(work: Work) -> Accepted:
        content = content_as(work, doc_id, "editor")
        places, numbers = content.body().places, [row.id for row in pending_suggestions(work, doc_id)]
        splices = {one: splice for one in numbers if (splice := _suggestion(work, doc_id, one).splice_in(places))}
        left_out = content.splice([*splices.values()], "suggestion")
        accepted = [number for place, number in enumerate(splices) if place not in left_out]
        _resolve_together(work, doc_id, accepted, "accepted")
        return Accepted(len(accepted), skipped=sorted(set(numbers) - set(accepted)))

    return context.commit_planned(step)


def reject_all(context: Context, doc_id: str) -> int:
    def step(work: Work) -> int:
        document_as(work, doc_id, "editor")
        numbers = [row.id for row in pending_suggestions(work, doc_id)]
        _resolve_together(work, doc_id, numbers, "rejected")
        return len(numbers)

    return context.commit_planned(step)


def _resolve_together(work: Work, doc_id: str, numbers: Sequence[int], verdict: Verdict) -> None:
    for number in numbers:
        count = len(numbers) if number == numbers[0] else 0
        _suggestion(work, doc_id, number).resolve(verdict, work.caller.account_id, with_all=True, count=count)


def _suggestion(work: Work, doc_id: str, number: int) -> Suggestion:
    return work.load(Suggestion, doc_id, str(number)).existing()
