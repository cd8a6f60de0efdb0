"""A review of a case by rules alone."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import Literal

from msgspec import Struct

from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.evidence import Document

NOTICE = "These checks look at form, not merit. They are not legal advice."


class Flaw(Struct, rename="camel", omit_defaults=True):
    code: str
    severity: Literal["error", "warning"]
    text: str
    req: str | None = None
    doc_id: str | None = None
    task_id: str | None = None


def flaws_of(case: CaseFile, unreviewed_changes: int, today: date) -> list[Flaw]:
    """Errors first."""
    flaws = [*_in_claims(case), *_in_files(case), *_in_citations(case), *_in_tasks(case, today)]
    if unreviewed_changes:
        count = f"{unreviewed_changes} change{'' if unreviewed_changes == 1 else 's'}"
        flaws.append(Flaw("unreviewed_changes", "warning", f"Agents made {count} that no person has reviewed."))
    return sorted(flaws, key=lambda flaw: flaw.severity)


def _in_claims(case: CaseFile) -> Iterator[Flaw]:
    visa, proven = case.visa, {exhibit.group.criterion for exhibit in case.exhibits.final}
    if len(case.claims) < visa.rule.n:
        text = f"{visa.name} needs {visa.rule.n} criteria ({visa.citation}), and the case claims {len(case.claims)}."
        yield Flaw("too_few_criteria", "error", text)
    for criterion in visa.reqs:
        if criterion in case.claims and criterion not in proven:
            yield Flaw(
                "claim_without_evidence", "error", f"“{criterion}” is claimed, with no final evidence.", criterion
            )


def _in_files(case: CaseFile) -> Iterator[Flaw]:
    by_hash: defaultdict[str, list[Document]] = defaultdict(list)
    for _, document, group in case.exhibits.all:
        if document.file:
            by_hash[document.file.sha256].append(document)
        else:
            severity: Literal["error", "warning"] = "error" if document.status == "final" else "warning"
            yield Flaw(
                "document_without_file", severity, f"“{document.title}” has no file.", group.criterion, document.id
            )
    for first, *copies in by_hash.values():
        for copy in copies:
            yield Flaw(
                "duplicate_file", "warning", f"“{copy.title}” has the same file as “{first.title}”.", doc_id=copy.id
            )


def _in_citations(case: CaseFile) -> Iterator[Flaw]:
    cited = set()
    for section in case.sections:
        _, exhibits, unknown = case.exhibits.cited_in(section)
        cited |= {exhibit.number for exhibit in exhibits}
        for name in unknown:
            text = f"The section “{section.title}” cites {name}, which is not in the case."
            yield Flaw("missing_exhibit", "error", text, section.criterion)
        for number, document, _ in exhibits:
            if document.status != "final":
                text = (
                    f"The section “{section.title}” cites Exhibit {number}, which is not final, so not in the packet."
                )
                yield Flaw("missing_exhibit", "error", text, section.criterion, document.id)
    for number, document, group in case.exhibits.final if case.sections else ():
        if number not in cited:
            text = f"The draft never cites Exhibit {number}, “{document.title}”."
            yield Flaw("exhibit_never_cited", "warning", text, group.criterion, document.id)


def _in_tasks(case: CaseFile, today: date) -> Iterator[Flaw]:
    for task in case.tasks:
        with suppress(ValueError):  # A date is free text.
            if task.date and not task.done and (due := date.fromisoformat(task.date.strip()[:10])) < today:
                text = f"The task “{task.title}” was due on {due}."
                yield Flaw(
                    "overdue_task", "error" if task.deadline else "warning", text, task.criterion, task_id=task.id
                )
