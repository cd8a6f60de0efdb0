"""The case routes that ask a model. Each reserves its price, asks outside any transaction, and then settles."""

from typing import Literal

from attestary.api.billing.reservations import reserved
from attestary.api.cases.drafts import DRAFT, CaseDraft, worded_draft
from attestary.api.cases.trackers import RECORD
from attestary.api.cases.wire import Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.billing.reservations import settle
from attestary.commands.cases.autofill import AUTOFILL_PRICE, suggest_values
from attestary.commands.cases.critique import REVIEW_PRICE, criticise
from attestary.commands.cases.drafts import record_review, replace_draft
from attestary.commands.cases.usage import record_usage
from attestary.commands.cases.writing import DRAFT_PRICE, write_sections
from attestary.commands.ports.work import Work
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.things import found
from attestary.domain.cases.trackers import Record
from attestary.domain.errors import Malformed
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import name_of
from attestary.projections.cases.cases import case_file, case_membership

route = Routes(CASES, "Case draft")


class PaidDraft(Wire):
    draft: CaseDraft
    balance: int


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
def generate_draft(call: Call, case_id: str) -> PaidDraft:
    """Costs 48 credits. It replaces the draft, with its review and sign-off; an undo brings them back."""
    case, applicant = _case_and_applicant(call, case_id)
    call.services.models.require()
    with reserved(call, DRAFT_PRICE, "generate") as reservation:
        sections, completions = write_sections(call.services.models, case, applicant)

        def step(work: Work) -> PaidDraft:
            replace_draft(work, case_id, sections)
            record_usage(work, case_id, "Drafted the petition", completions, reservation.price)
            return PaidDraft(worded_draft(case_file(work, case_id)), settle(work, reservation, reservation.price))

        return call.commit(step)


@route(f"POST {DRAFT}/review", allow=account_holder)
def review_draft(call: Call, case_id: str) -> PaidDraft:
    """Costs 24 credits."""
    case, applicant = _case_and_applicant(call, case_id)
    call.services.models.require()
    if not case.sections:
        raise Malformed("no_draft", "There is no draft to review. Generate or write one first.")
    with reserved(call, REVIEW_PRICE, "review") as reservation:
        findings, completion = criticise(call.services.models, case, applicant)

        def step(work: Work) -> PaidDraft:
            record_review(work, case_id, case.sections, findings)
            record_usage(work, case_id, "Reviewed the draft", [completion], reservation.price)
            return PaidDraft(worded_draft(case_file(work, case_id)), settle(work, reservation, reservation.price))

        return call.commit(step)


@route(f"POST {RECORD}/autofill", allow=account_holder)
def autofill_record(call: Call, case_id: str, tracker_id: str, record_id: str) -> Autofill:
    """Suggests values, and writes none. It costs 2 credits if one of them fills or amends a field."""
    case, _ = _case_and_applicant(call, case_id)
    record = found(
        Record, next((one for one in case.records if (one.tracker_id, one.id) == (tracker_id, record_id)), None)
    )
    call.services.models.require()
    with reserved(call, AUTOFILL_PRICE, "autofill") as reservation:
        suggestions, note, completion = suggest_values(call.services.models, case, record)
        cost = reservation.price if any(one.kind != "confirm" for one in suggestions) else 0
        worded = [AutofillSuggestion(one.field.id, one.field.name, *one[1:]) for one in suggestions]

        def step(work: Work) -> Autofill:
            record_usage(work, case_id, "Looked for a record's values", [completion], cost)
            return Autofill(bool(worded), note, cost, worded, settle(work, reservation, cost))

        return call.commit(step)


def _case_and_applicant(call: Call, case_id: str) -> tuple[CaseFile, str]:
    def find(reader: Reader) -> tuple[CaseFile, str]:
        workspace = case_membership(reader, case_id, call.caller.account_id, "editor").workspace
        return case_file(reader, case_id), name_of(reader, workspace.owner_id)

    return call.read(find)
