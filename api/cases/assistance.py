"""The case routes that ask a model."""

from typing import Literal

from msgspec import UNSET, UnsetType

from attestary.api.cases.drafts import DRAFT, CaseDraft, draft_response
from attestary.api.cases.trackers import RECORD
from attestary.api.cases.wire import Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.cases import assistance as commands
from attestary.commands.cases.assistance import AutofillOutcome, DraftAndBalance, PaidModels
from attestary.domain.cases.flaws import Flaw

route = Routes(CASES, "Case draft")


class DraftOptions(Wire):
    read_exhibits: bool = False


class PagesGiven(Wire):
    exhibit: str
    pages: list[int]
    page_count: int


class PaidDraft(Wire):
    draft: CaseDraft
    balance: int
    # These two come with `readExhibits`.
    pages_given: list[PagesGiven] | UnsetType = UNSET
    findings: list[Flaw] | UnsetType = UNSET


class AutofillSuggestion(Wire):
    field_id: str
    name: str
    kind: Literal["fill", "amend", "confirm"]
    value: str
    current: str


class Autofill(Wire):
    found: bool
    note: str
    cost: int
    suggestions: list[AutofillSuggestion]
    balance: int


@route(f"POST {DRAFT}/generate", allow=account_holder)
def generate_draft(call: Call, case_id: str, query: DraftOptions) -> PaidDraft:
    """Costs 48 credits. It replaces the draft, with its review and sign-off; an undo brings them back."""
    reading = call.services.reading if query.read_exhibits else None
    return call.run(
        lambda context: commands.generate_draft(context, _ports(call), case_id, reading=reading),
        reply=_paid_draft_response,
    )


@route(f"POST {DRAFT}/review", allow=account_holder)
def review_draft(call: Call, case_id: str, query: DraftOptions) -> PaidDraft:
    """Costs 24 credits."""
    reading = call.services.reading if query.read_exhibits else None
    return call.run(
        lambda context: commands.review_draft(context, _ports(call), case_id, reading=reading),
        reply=_paid_draft_response,
    )


@route(f"POST {RECORD}/autofill", allow=account_holder)
def autofill_record(call: Call, case_id: str, tracker_id: str, record_id: str) -> Autofill:
    """Suggests values, and writes none. It costs 2 credits if one of them fills or amends a field."""
    return call.run(
        lambda context: commands.autofill_record(
            context, _ports(call), case_id, tracker_id=tracker_id, record_id=record_id
        ),
        reply=_autofill_response,
    )


def _ports(call: Call) -> PaidModels:
    return PaidModels(call.services.models, call.services.leases, call.services.settings.price)


def _paid_draft_response(outcome: DraftAndBalance) -> PaidDraft:
    draft, pages = draft_response(outcome.case), outcome.pages
    if pages is None:
        return PaidDraft(draft=draft, balance=outcome.balance)
    given = [
        PagesGiven(exhibit=label, pages=sorted(page for one, page in pages.given if one == label), page_count=len(own))
        for label, own in pages.by_label.items()
    ]
    return PaidDraft(draft=draft, balance=outcome.balance, pages_given=given, findings=outcome.flaws)


def _autofill_response(outcome: AutofillOutcome) -> Autofill:
    suggestions = [
        AutofillSuggestion(
            field_id=one.field.id, name=one.field.name, kind=one.kind, value=one.value, current=one.current
        )
        for one in outcome.suggestions
    ]
    return Autofill(
        found=bool(suggestions), note=outcome.note, cost=outcome.cost, suggestions=suggestions, balance=outcome.balance
    )
