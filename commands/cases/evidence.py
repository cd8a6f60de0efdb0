from typing import Any

from msgspec import UNSET, UnsetType

from attestary.commands.cases.access import editing
from attestary.commands.cases.sign_off import watching_sign_off
from attestary.commands.ports.work import Work
from attestary.domain.cases.board import Board, Task
from attestary.domain.cases.evidence import PART_PURPOSES, Document, Evidence, Group, Purpose, Source
from attestary.domain.cases.trackers import Trackers
from attestary.domain.errors import Malformed


def add_group(work: Work, case_id: str, group_id: str, name: str) -> Group:
    return editing(work, Evidence, case_id).add(Group(id=group_id, name=name))


def rename_group(work: Work, case_id: str, group_id: str, name: str) -> Group:
    evidence = editing(work, Evidence, case_id)
    evidence.edit(evidence.get(Group, group_id), name=name)
    return evidence.groups[group_id]


def remove_group(work: Work, case_id: str, group_id: str) -> None:
    editing(work, Evidence, case_id).remove_group(group_id)


def add_document(work: Work, case_id: str, document_id: str, group_id: str, title: str) -> Document:
    evidence = editing(work, Evidence, case_id)
    _require_group(evidence, group_id)
    return evidence.add(Document(id=document_id, title=title, group_id=group_id, date=work.now[:10]))


def add_linked_document(work: Work, case_id: str, document_id: str, source: Source, title: str) -> None:
    evidence = editing(work, Evidence, case_id)
    group = evidence.group_for(_criterion_of(work, case_id, source))
    evidence.add(
        Document(id=document_id, title=title, group_id=group.id, date=work.now[:10], form="link", source=source)
    )


def edit_document(
    work: Work,
    case_id: str,
    document_id: str,
    group_id: str | UnsetType = UNSET,
    *,
    purpose: Purpose | UnsetType = UNSET,
    original_id: str | UnsetType | None = UNSET,
    **values: Any,
) -> Document:
    evidence = editing(work, Evidence, case_id)
    document = evidence.get(Document, document_id)
    if group_id is not UNSET:
        _require_group(evidence, group_id)
    if isinstance(source := values.get("source"), Source):
        _criterion_of(work, case_id, source)
    if "file" in values:  # Pages that were chosen or turned were those of the old file.
        values |= {"pages": (), "turns": {}}
    document.require_pages([*values.get("pages", ()), *values.get("turns", ())])
    with watching_sign_off(work, case_id):
        if purpose is not UNSET or original_id is not UNSET:
            purpose = document.purpose if purpose is UNSET else purpose
            kept = document.original_id if purpose in PART_PURPOSES else None
            evidence.give_purpose(document, purpose, kept if original_id is UNSET else original_id)
        evidence.edit(evidence.documents[document_id], group_id=group_id, **values)
    return evidence.documents[document_id]


def remove_document(work: Work, case_id: str, document_id: str) -> None:
    evidence = editing(work, Evidence, case_id)
    document = evidence.get(Document, document_id)
    work.load(Board, case_id).forget_document(document_id)
    with watching_sign_off(work, case_id):
        evidence.remove_document(document)


def _require_group(evidence: Evidence, group_id: str) -> None:
    if group_id not in evidence.groups:
        raise Malformed("unknown_group", "This case has no such group.")


def _criterion_of(work: Work, case_id: str, source: Source) -> str | None:
    """Refuses a source that the case does not have."""
    if source.kind == "task":
        return work.load(Board, case_id).get(Task, source.id).criterion
    return work.load(Trackers, case_id).record_in(source.tracker_id or "", source.id).criterion
