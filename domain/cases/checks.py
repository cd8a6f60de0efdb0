"""A review of a case by rules alone."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import Literal

from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.citations import number_of
from attestary.domain.cases.evidence import Document, Purpose
from attestary.domain.cases.flaws import Flaw
from attestary.domain.cases.letter_checks import letter_flaws

NOTICE = "These checks look at form, not merit. They are not legal advice."


def flaws_of(case: CaseFile, unreviewed_changes: int, today: date) -> list[Flaw]:
    """Errors first."""
    flaws = [
        *_in_claims(case),
        *_in_employment(case),
        *_in_files(case),
        *_in_numbers(case),
        *letter_flaws(case),
        *_in_tasks(case, today),
    ]
    if unreviewed_changes:
        count = f"{unreviewed_changes} change{'' if unreviewed_changes == 1 else 's'}"
        flaws.append(Flaw("unreviewed_changes", "warning", f"Agents made {count} that no person has reviewed."))
    return sorted(flaws, key=lambda flaw: flaw.severity)


def _in_claims(case: CaseFile) -> Iterator[Flaw]:
    visa, proven = case.visa, {exhibit.group.criterion for exhibit in case.exhibits.final}
    if len(case.claims) < visa.rule.n and not (visa.major_award and _has_final(case, "major_award")):
        text = f"{visa.name} needs {visa.rule.n} criteria ({visa.citation}), and the case claims {len(case.claims)}."
        yield Flaw("too_few_criteria", "error", text)
    for criterion in visa.reqs:
        if criterion in case.claims and criterion not in proven:
            yield Flaw(
                "claim_without_evidence", "error", f"“{criterion}” is claimed, with no final evidence.", criterion
            )
    for label, document, group in case.exhibits.final:
        if group.criterion and group.criterion not in case.claims and document.purpose == "evidence":
            text = f"Exhibit {label}, “{document.title}”, is final under “{group.criterion}”, which is not claimed."
            yield Flaw("evidence_without_claim", "warning", text, group.criterion, document.id)


def _in_files(case: CaseFile) -> Iterator[Flaw]:
    by_hash: defaultdict[str, list[Document]] = defaultdict(list)
    for _, document, group in (*case.exhibits.forms, *case.exhibits.all):
        is_due = document.status == "final" and document.id not in case.exhibits.filed
        if document.file is None:
            severity: Literal["error", "warning"] = "error" if is_due else "warning"
            yield Flaw(
                "document_without_file", severity, f"“{document.title}” has no file.", group.criterion, document.id
            )
            continue
        by_hash[document.file.sha256].append(document)
        for fault in document.file.faults:
            text = f"“{document.title}”: {fault.text}"
            yield Flaw(fault.code, fault.severity if is_due else "warning", text, group.criterion, document.id)
    for first, *copies in by_hash.values():
        for copy in (copy for copy in copies if copy.pages == first.pages):
            yield Flaw(
                "duplicate_file", "warning", f"“{copy.title}” has the same file as “{first.title}”.", doc_id=copy.id
            )


def _in_tasks(case: CaseFile, today: date) -> Iterator[Flaw]:
    for task in case.tasks:
        with suppress(ValueError):  # A date is free text.
            if task.date and not task.done and (due := date.fromisoformat(task.date.strip()[:10])) < today:
                text = f"The task “{task.title}” was due on {due}."
                yield Flaw(
                    "overdue_task", "error" if task.deadline else "warning", text, task.criterion, task_id=task.id
                )


def _in_employment(case: CaseFile) -> Iterator[Flaw]:
    needs: dict[Purpose, str] = {
        "job_offer": "a job offer, of a permanent post (8 CFR 204.5(i)(3)(iv))",
        "experience": "proof of three years' experience in teaching or research (8 CFR 204.5(i)(3)(iii))",
    }
    for purpose, need in needs.items() if case.visa.offer else ():
        if not _has_final(case, purpose):
            yield Flaw(
                f"no_{purpose}",
                "error",
                f"{case.visa.name} needs {need}. No final document has the purpose `{purpose}`.",
            )


def _has_final(case: CaseFile, purpose: Purpose) -> bool:
    return any(exhibit.document.purpose == purpose for exhibit in case.exhibits.final)


def _in_numbers(case: CaseFile) -> Iterator[Flaw]:
    exhibits = case.exhibits
    used = {number_of(exhibit.label) for exhibit in exhibits.final}
    last_filed = max((number_of(exhibit.label) for exhibit in exhibits.filed.values()), default=0)
    if gaps := [str(number) for number in range(last_filed + 1, max(used, default=0)) if number not in used]:
        text = f"No final exhibit has the number {', '.join(gaps)}. Put the exhibits in order to close up the numbers."
        yield Flaw("gap_in_numbers", "warning", text)
    for document in case.documents:
        filed = exhibits.filed.get(document.id)
        if filed and any(
            getattr(document, part) != getattr(filed.document, part) for part in ("file", "pages", "turns")
        ):
            text = (
                f"“{document.title}” has changed since it was filed as Exhibit {filed.label}, which stays as it was "
                "filed. To file the new file, add it as another document."
            )
            yield Flaw("changed_since_filing", "warning", text, doc_id=document.id)
        elif document.status == "final" and document.original_id and not exhibits.final_label(document.id):
            text = f"“{document.title}” is final, but its original is not, so neither is in the packet."
            yield Flaw("original_not_final", "error", text, doc_id=document.id)
    translated = {one.document.original_id for one in exhibits.final if one.document.purpose == "translation"}
    certified = {one.document.original_id for one in exhibits.final if one.document.purpose == "certificate"}
    for label, document, _ in (one for one in exhibits.final if one.document.id in translated - certified):
        text = (
            f"The translation of Exhibit {label} has no certificate of its own. Check that the translator has "
            "certified it (8 CFR 103.2(b)(3))."
        )
        yield Flaw("translation_without_certificate", "warning", text, doc_id=document.id)
