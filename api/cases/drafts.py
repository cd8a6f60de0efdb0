from typing import Literal

from msgspec import UNSET, UnsetType, field

from attestary.api.cases.board import BoardTask, task_response
from attestary.api.cases.evidence import DocFile, file_response
from attestary.api.cases.wire import CASE, Long, NewThing, Short, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.cases import drafts as commands
from attestary.commands.ports.work import Work
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.draft import Band, FindingKind, Letter, Section
from attestary.domain.log.read_model import Reader
from attestary.projections.cases.agent_changes import is_unreviewed
from attestary.projections.cases.views import readable_case

DRAFT = f"{CASE}/draft"

route = Routes(CASES, "Case draft")


class NewSection(NewThing, kw_only=True):
    title: Short
    req: Short | None = None
    body: Long = ""


class SectionPatch(Wire):
    title: Short | UnsetType = UNSET
    criterion: Short | UnsetType | None = field(default=UNSET, name="req")
    body: Long | UnsetType = UNSET


class BriefSource(Wire):
    kind: Literal["exhibit"]
    label: str
    doc_id: str


class BriefSection(Wire):
    """`unknownCitations` flags what the body cites that is not in the case."""

    id: str
    title: str
    req: str | None
    body: str
    sources: list[BriefSource]
    unknown_citations: list[str]


class DraftFinding(Wire):
    id: str
    kind: FindingKind
    req: str | None
    title: str
    detail: str
    band: Band
    task_id: str | None = None


class DraftReview(Wire):
    ran_at: str
    findings: list[DraftFinding]


class CaseLetter(Wire):
    document_id: str | None = None
    file: DocFile | None = None


class CaseDraft(Wire):
    generated_at: str | None
    sections: list[BriefSection]
    review: DraftReview | None
    signed_off: bool
    letter: CaseLetter | UnsetType = UNSET  # What is filed in place of the sections.


@route(f"GET {DRAFT}", allow=account_holder, status=(200, 204))
def get_draft(call: Call, reader: Reader, case_id: str) -> CaseDraft | None:
    """The case's brief, or 204 if it has none."""
    if (case := readable_case(reader, call.caller, case_id)).brief:
        return draft_response(case)
    call.status = 204
    return None


@route(f"POST {DRAFT}/sections", allow=account_holder, status=201)
def add_draft_section(work: Work, case_id: str, body: NewSection) -> CaseDraft:
    """Starts a draft if there is none. Any change to the text withdraws the sign-off."""
    commands.add_section(work, case_id, body.chosen_id, body.title, body.req, body.body)
    return draft_response(readable_case(work, work.caller, case_id))


@route(f"PATCH {DRAFT}/sections/{{sectionId}}", allow=account_holder)
def update_draft_section(work: Work, case_id: str, section_id: str, body: SectionPatch) -> CaseDraft:
    """Changes a section of the brief."""
    commands.edit_section(work, case_id, section_id, body.body, title=body.title, criterion=body.criterion)
    return draft_response(readable_case(work, work.caller, case_id))


@route(f"DELETE {DRAFT}/sections/{{sectionId}}", allow=account_holder, status=204)
def delete_draft_section(work: Work, case_id: str, section_id: str) -> None:
    """Deletes a section of the brief."""
    commands.remove_section(work, case_id, section_id)


@route(f"POST {DRAFT}/findings/{{findingId}}/task", allow=account_holder, status=201)
def make_task_of_finding(work: Work, case_id: str, finding_id: str, body: NewThing) -> BoardTask:
    """Adds a task that follows up a review's finding."""
    task = commands.follow_up_finding(work, case_id, finding_id, body.chosen_id)
    return task_response(task, is_unreviewed(work, case_id, task.id))


@route(f"POST {DRAFT}/signoff", allow=account_holder)
def sign_off_draft(work: Work, case_id: str) -> CaseDraft:
    """Only a person can. It also marks what agents did as reviewed."""
    commands.sign_off(work, case_id)
    return draft_response(readable_case(work, work.caller, case_id))


def draft_response(case: CaseFile) -> CaseDraft:
    assert case.brief
    findings = [
        DraftFinding(
            id=one.id,
            kind=one.kind,
            req=one.criterion,
            title=one.title,
            detail=one.detail,
            band=one.band,
            task_id=one.task_id,
        )
        for one in case.findings
    ]
    review = DraftReview(ran_at=case.brief.reviewed_at, findings=findings) if case.brief.reviewed_at else None
    sections = [_section_response(case, section) for section in case.sections]
    return CaseDraft(
        generated_at=case.brief.generated_at,
        sections=sections,
        review=review,
        signed_off=case.is_signed_off,
        letter=letter_response(case.letter) if case.letter else UNSET,
    )


def letter_response(letter: Letter) -> CaseLetter:
    return CaseLetter(document_id=letter.document_id, file=file_response(letter.file) if letter.file else None)


def _section_response(case: CaseFile, section: Section) -> BriefSection:
    title, body, exhibits, unknown, _ = case.exhibits.cited_in(section)
    sources = [
        BriefSource(kind="exhibit", label=f"Exhibit {one.label}: {one.document.title}", doc_id=one.document.id)
        for one in exhibits
    ]
    return BriefSection(
        id=section.id, title=title, req=section.criterion, body=body, sources=sources, unknown_citations=unknown
    )
