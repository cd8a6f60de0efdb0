from collections.abc import Sequence

from msgspec import UNSET, UnsetType

from attestary.commands.cases.access import editing
from attestary.commands.cases.cases import review_agents
from attestary.commands.ports.work import Work
from attestary.domain.cases.board import Board, Priority, Task
from attestary.domain.cases.draft import Band, Draft, Finding, Section
from attestary.domain.cases.evidence import Evidence
from attestary.domain.cases.exhibits import Exhibits
from attestary.domain.cases.things import in_order
from attestary.domain.errors import Conflict

_PRIORITIES: dict[Band, Priority] = {"t": "critical", "g": "high", "s": "medium"}


def replace_draft(work: Work, case_id: str, sections: Sequence[Section]) -> None:
    editing(work, Draft, case_id).replace(sections, work.now)


def add_section(work: Work, case_id: str, section_id: str, title: str, criterion: str | None, body: str) -> None:
    draft = editing(work, Draft, case_id)
    cited = _exhibits(work, case_id).meant_by(body)
    draft.add_section(Section(id=section_id, title=title, criterion=criterion, body=body, cited=cited))


def edit_section(work: Work, case_id: str, section_id: str, body: str | UnsetType, **values: object) -> None:
    """The body is read in today's exhibit numbers, as it was shown."""
    draft, exhibits = editing(work, Draft, case_id), _exhibits(work, case_id)
    if body is not UNSET and body != exhibits.cited_in(draft.get(Section, section_id)).body:
        values |= {"body": body, "cited": exhibits.meant_by(body)}
    draft.edit_section(section_id, **values)


def remove_section(work: Work, case_id: str, section_id: str) -> None:
    editing(work, Draft, case_id).remove_section(section_id)


def record_review(work: Work, case_id: str, reviewed: Sequence[Section], findings: Sequence[Finding]) -> None:
    draft = editing(work, Draft, case_id)
    if in_order(draft.sections.values()) != list(reviewed):
        raise Conflict("draft_changed", "The draft changed while it was being reviewed. Nothing was charged.")
    draft.review(findings, work.now)


def sign_off(work: Work, case_id: str) -> None:
    draft = editing(work, Draft, case_id)
    work.caller.require_person()
    draft.edit(draft.brief, signed_off=True)
    review_agents(work, case_id)


def follow_up_finding(work: Work, case_id: str, finding_id: str, task_id: str) -> Task:
    """A finding has one task: asking again gives the same."""
    draft, board = editing(work, Draft, case_id), work.load(Board, case_id)
    finding = draft.get(Finding, finding_id)
    if finding.task_id:
        return board.get(Task, finding.task_id)
    task = Task(
        id=task_id,
        title=finding.title,
        column_id=board.first_column_id,
        priority=_PRIORITIES[finding.band],
        criterion=finding.criterion,
        notes=finding.detail,
    )
    placed = board.add(task)
    draft.edit(finding, task_id=task_id)
    return placed


def _exhibits(work: Work, case_id: str) -> Exhibits:
    evidence = work.load(Evidence, case_id)
    return Exhibits(evidence.groups.values(), evidence.documents.values())
