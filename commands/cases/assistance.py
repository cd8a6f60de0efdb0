"""What a model does for a case. Each use reserves its price, asks outside any transaction, and then settles."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from attestary.commands.billing.reservations import reserved, settle
from attestary.commands.cases.autofill import AUTOFILL_PRICE, Suggestion, suggest_values
from attestary.commands.cases.checks import quotation_flaws
from attestary.commands.cases.critique import REVIEW_PRICE, criticise
from attestary.commands.cases.dossier import ExhibitPages
from attestary.commands.cases.drafts import record_review, replace_draft
from attestary.commands.cases.reading import begin_reading, pages_of, readings_of
from attestary.commands.cases.usage import record_usage
from attestary.commands.cases.writing import DRAFT_PRICE, write_sections
from attestary.commands.context import Context
from attestary.commands.files.page_reading import ReadingPorts
from attestary.commands.ports.ai import Models
from attestary.commands.ports.leases import Leases
from attestary.commands.ports.work import Work
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.flaws import Flaw
from attestary.domain.cases.things import found
from attestary.domain.cases.trackers import Record
from attestary.domain.errors import Malformed
from attestary.projections.accounts.accounts import name_of
from attestary.projections.cases.cases import case_membership
from attestary.projections.cases.views import readable_case


class PaidModels(NamedTuple):
    models: Models
    leases: Leases
    price: Callable[[int], int]  # What this server charges for a list price, in credits.


class DraftAndBalance(NamedTuple):
    case: CaseFile
    balance: int
    pages: ExhibitPages | None  # If the model was to read the exhibits.
    flaws: list[Flaw]  # Then also what is wrong with the quotations.


class AutofillOutcome(NamedTuple):
    suggestions: list[Suggestion]
    note: str
    cost: int
    balance: int


def generate_draft(
    context: Context, ports: PaidModels, case_id: str, *, reading: ReadingPorts | None = None
) -> DraftAndBalance:
    """The model reads the exhibits only if `reading` is given."""
    case, applicant = _case_and_applicant(context, case_id)
    ports.models.require()
    with reserved(context, price=ports.price(DRAFT_PRICE), reason="generate", leases=ports.leases) as reservation:
        pages = _exhibit_pages(case, reading) if reading else None
        sections, completions = write_sections(ports.models, case, applicant, pages)
        flaws = quotation_flaws(replace(case, sections=sections, letter=None), reading=reading) if reading else []

        def step(work: Work) -> DraftAndBalance:
            replace_draft(work, case_id, sections)
            record_usage(work, case_id, "Drafted the petition", completions, reservation.price)
            balance = settle(work, reservation, reservation.price)
            return DraftAndBalance(readable_case(work, work.caller, case_id), balance, pages, flaws)

        return context.commit(step)


def review_draft(
    context: Context, ports: PaidModels, case_id: str, *, reading: ReadingPorts | None = None
) -> DraftAndBalance:
    """The model reads the exhibits only if `reading` is given."""
    case, applicant = _case_and_applicant(context, case_id)
    ports.models.require()
    if not case.letter_parts:
        raise Malformed("no_draft", "There is no draft to review. Generate or write one first.")
    with reserved(context, price=ports.price(REVIEW_PRICE), reason="review", leases=ports.leases) as reservation:
        pages = _exhibit_pages(case, reading) if reading else None
        flaws = quotation_flaws(case, reading=reading) if reading else []
        findings, completion = criticise(ports.models, case, applicant, pages, flaws)

        def step(work: Work) -> DraftAndBalance:
            record_review(work, case_id, case.sections, findings)
            record_usage(work, case_id, "Reviewed the draft", [completion], reservation.price)
            balance = settle(work, reservation, reservation.price)
            return DraftAndBalance(readable_case(work, work.caller, case_id), balance, pages, flaws)

        return context.commit(step)


def autofill_record(
    context: Context, ports: PaidModels, case_id: str, *, tracker_id: str, record_id: str
) -> AutofillOutcome:
    """It is free unless a suggestion fills or amends a field."""
    case = readable_case(context.reader, context.caller, case_id, "editor")
    matching = (one for one in case.records if (one.tracker_id, one.id) == (tracker_id, record_id))
    record = found(Record, next(matching, None))
    ports.models.require()
    with reserved(context, price=ports.price(AUTOFILL_PRICE), reason="autofill", leases=ports.leases) as reservation:
        suggestions, note, completion = suggest_values(ports.models, case, record)
        cost = reservation.price if any(one.kind != "confirm" for one in suggestions) else 0

        def step(work: Work) -> AutofillOutcome:
            record_usage(work, case_id, "Looked for a record's values", [completion], cost)
            return AutofillOutcome(
                suggestions=suggestions, note=note, cost=cost, balance=settle(work, reservation, cost)
            )

        return context.commit(step)


def _case_and_applicant(context: Context, case_id: str) -> tuple[CaseFile, str]:
    workspace = case_membership(context.reader, case_id, context.caller.account_id, "editor").workspace
    return readable_case(context.reader, context.caller, case_id), name_of(context.reader, workspace.owner_id)


def _exhibit_pages(case: CaseFile, reading: ReadingPorts) -> ExhibitPages:
    documents = [exhibit.document for exhibit in case.exhibits.all]
    begin_reading(reading, case.id, documents)
    pages = {
        one.document.id: pages_of(reading.texts, case.id, one) for one in readings_of(reading.texts, case.id, documents)
    }
    return ExhibitPages({exhibit.label: pages.get(exhibit.document.id, []) for exhibit in case.exhibits.all})
