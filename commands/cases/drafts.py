from collections.abc import Sequence

from msgspec import UNSET, UnsetType

from attestary.commands.cases.access import editing
from attestary.commands.cases.cases import review_agents
from attestary.commands.cases.sign_off import present_exhibits
from attestary.commands.documents.access import content_as
from attestary.commands.ports.work import Work
from attestary.domain.cases.board import Board, Priority, Task
from attestary.domain.cases.case import ONLY
from attestary.domain.cases.citations import labels_in
from attestary.domain.cases.draft import Band, Draft, Finding, Section
from attestary.domain.cases.things import in_order
from attestary.domain.errors import Conflict

_PRIORITIES: dict[Band, Priority] = {"t": "critical", "g": "high", "s": "medium"}


def replace_draft(work: Work, case_id: str, sections: Sequence[Section]) -> None:
    editing(work, Draft, case_id).replace(sections, work.now)


def add_section(work: Work, case_id: str, section_id: str, title: str, criterion: str | None, body: str) -> None:
    draft = editing(work, Draft, case_id)
    cited = present_exhibits(work, case_id).meant_by(title, body)
    draft.add_section(
        Section(id=section_id, title=title, criterion=criterion, body=body, cited=cited, reads_pin_cites=True)
    )


def edit_section(
    work: Work, case_id: str, section_id: str, body: str | UnsetType, title: str | UnsetType = UNSET, **values: object
) -> None:
    """The title and the body are read in today's exhibit numbers, as they were shown."""
    draft, exhibits = editing(work, Draft, case_id), present_exhibits(work, case_id)
    shown = exhibits.cited_in(draft.get(Section, section_id))
    title, body = shown.title if title is UNSET else title, shown.body if body is UNSET else body
    if body != shown.body or (title != shown.title and labels_in(title)):
        values |= {"title": title, "body": body, "cited": exhibits.meant_by(title, body), "reads_pin_cites": True}
    elif title != shown.title:
        values["title"] = title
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
    revision = None
    if (letter := draft.letters.get(ONLY)) and letter.document_id:
        revision = content_as(work, letter.document_id, "viewer").version
    draft.sign_off(revision)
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
