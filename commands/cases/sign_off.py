from collections.abc import Iterator
from contextlib import contextmanager

from attestary.commands.ports.work import Work
from attestary.domain.cases.case import ONLY
from attestary.domain.cases.draft import Draft
from attestary.domain.cases.evidence import Evidence
from attestary.domain.cases.exhibits import Exhibits
from attestary.projections.cases.filings import filings_of


def present_exhibits(work: Work, case_id: str) -> Exhibits:
    evidence = work.load(Evidence, case_id)
    filings = filings_of(work, case_id) if evidence.numbering.filed else []
    return Exhibits(evidence.groups.values(), evidence.documents.values(), evidence.numbering, filings)


@contextmanager
def watching_sign_off(work: Work, case_id: str) -> Iterator[None]:
    """Withdraws the sign-off if what happens inside changes the final exhibits, their numbers, or a cited file."""
    draft = work.load(Draft, case_id)
    is_signed = ONLY in draft.drafts and draft.brief.signed_off
    before = _vouched_for(draft, present_exhibits(work, case_id)) if is_signed else None
    yield
    if is_signed and before != _vouched_for(draft, present_exhibits(work, case_id)):
        draft.withdraw_sign_off()


def _vouched_for(draft: Draft, exhibits: Exhibits) -> object:
    meanings = [one.cited for one in draft.letters.values()] or [one.cited for one in draft.sections.values()]
    cited = {document_id for meaning in meanings for document_id in meaning.values()}
    chosen = (*exhibits.forms, *exhibits.final, *(one for one in exhibits.all if one.document.id in cited))
    return [
        (label, document.id, document.file and document.file.sha256, document.pages, document.turns)
        for label, document, _ in chosen
    ]
