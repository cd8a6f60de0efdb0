from typing import Annotated, Literal

from msgspec import UNSET, Meta, UnsetType, field

from attestary.api.cases.wire import CASE, NewId, NewThing, Short, Wire, given
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.cases import evidence as commands
from attestary.commands.ports.work import Work
from attestary.domain.cases.evidence import Attachment, Document, Form, Group, Purpose, Source, Status
from attestary.domain.cases.exhibits import Exhibits
from attestary.domain.errors import Invalid
from attestary.projections.cases.agent_changes import is_unreviewed
from attestary.projections.cases.cases import exhibits_of

DOC = f"{CASE}/docs/{{docId}}"

PageNumber = Annotated[int, Meta(ge=1, le=100_000)]

route = Routes(CASES, "Case evidence")


class NewGroup(NewThing):
    name: Short = "New group"


class GroupName(Wire):
    name: Short


class DocSource(Wire):
    kind: Literal["task", "record"]
    task_id: str | None = None
    tracker_id: str | None = None
    record_id: str | None = None

    def source(self) -> Source:
        if self.kind == "task" and self.task_id:
            return Source(kind="task", id=self.task_id)
        if self.kind == "record" and self.record_id and self.tracker_id:
            return Source(kind="record", id=self.record_id, tracker_id=self.tracker_id)
        raise Invalid("invalid_source", "A task source needs `taskId`; a record source, `trackerId` and `recordId`.")


class NewEvidence(NewThing, kw_only=True):
    group_id: str
    title: Short = "Untitled document"


class NewLinkedEvidence(NewThing, kw_only=True):
    source: DocSource
    title: Short


class EvidencePatch(Wire):
    title: Short | UnsetType = UNSET
    group_id: str | UnsetType = UNSET
    date: Short | UnsetType = UNSET
    status: Status | UnsetType = UNSET
    form: Form | UnsetType = field(default=UNSET, name="type")
    purpose: Purpose | UnsetType = UNSET
    original_id: str | UnsetType | None = UNSET
    pages: Annotated[tuple[PageNumber, ...], Meta(max_length=5000)] | UnsetType = UNSET
    turns: Annotated[dict[PageNumber, Literal[90, 180, 270]], Meta(max_length=5000)] | UnsetType = UNSET


class EvidenceStatus(Wire):
    status: Status


class SourceLink(Wire):
    source: DocSource | None = None


class EvidenceGroup(Wire):
    id: str
    name: str
    kind: Literal["req", "user"]
    req: str = ""


class DocFile(Wire):
    id: str
    filename: str
    content_type: str
    size_bytes: int
    sha256: str


class EvidenceDoc(Wire):
    id: str
    title: str
    group_id: str
    status: Status
    type: Form
    date: str
    unreviewed: bool = False
    source: DocSource | UnsetType = UNSET
    file: DocFile | UnsetType = UNSET
    exhibit: str | UnsetType = UNSET  # Its number, once it is final.
    filed: bool = False
    purpose: Purpose = "evidence"
    original_id: str | None = None
    pages: list[int] = field(default_factory=list)
    turns: dict[int, int] = field(default_factory=dict)


@route(f"POST {CASE}/groups", allow=account_holder, status=201)
def add_group(work: Work, case_id: str, body: NewGroup) -> EvidenceGroup:
    """Adds a group for evidence."""
    return group_response(commands.add_group(work, case_id, body.chosen_id, body.name))


@route(f"PATCH {CASE}/groups/{{groupId}}", allow=account_holder)
def rename_group(work: Work, case_id: str, group_id: str, body: GroupName) -> EvidenceGroup:
    """Renames a group of evidence."""
    return group_response(commands.rename_group(work, case_id, group_id, body.name))


@route(f"DELETE {CASE}/groups/{{groupId}}", allow=account_holder, status=204)
def delete_group(work: Work, case_id: str, group_id: str) -> None:
    """Only an empty group that is not a criterion's."""
    commands.remove_group(work, case_id, group_id)


@route(f"POST {CASE}/docs", allow=account_holder, status=201)
def add_evidence(work: Work, case_id: str, body: NewEvidence) -> EvidenceDoc:
    """Adds a piece of evidence to a group. Its file is uploaded afterwards."""
    return _reply(work, case_id, commands.add_document(work, case_id, body.chosen_id, body.group_id, body.title))


@route(f"POST {CASE}/docs/linked", allow=account_holder, status=201)
def add_linked_evidence(work: Work, case_id: str, body: NewLinkedEvidence) -> NewId:
    """It goes into the group of its source's criterion."""
    document_id = body.chosen_id
    commands.add_linked_document(work, case_id, document_id, body.source.source(), body.title)
    return NewId(document_id)


@route(f"PATCH {DOC}", allow=account_holder)
def update_evidence(work: Work, case_id: str, document_id: str, body: EvidencePatch) -> EvidenceDoc:
    """Changes the fields of a piece of evidence that are sent."""
    return _reply(work, case_id, commands.edit_document(work, case_id, document_id, **given(body)))


@route(f"DELETE {DOC}", allow=account_holder, status=204)
def delete_evidence(work: Work, case_id: str, document_id: str) -> None:
    """Deletes a piece of evidence."""
    commands.remove_document(work, case_id, document_id)


@route(f"PATCH {DOC}/status", allow=account_holder)
def set_evidence_status(work: Work, case_id: str, document_id: str, body: EvidenceStatus) -> EvidenceDoc:
    """Sets the status of a piece of evidence."""
    return _reply(work, case_id, commands.edit_document(work, case_id, document_id, status=body.status))


@route(f"PUT {DOC}/source", allow=account_holder)
def set_evidence_source(work: Work, case_id: str, document_id: str, body: SourceLink) -> EvidenceDoc:
    """Sets or clears where a piece of evidence comes from."""
    source = body.source and body.source.source()
    return _reply(work, case_id, commands.edit_document(work, case_id, document_id, source=source))


def group_response(group: Group) -> EvidenceGroup:
    return EvidenceGroup(
        id=group.id, name=group.name, kind="req" if group.criterion else "user", req=group.criterion or ""
    )


def file_response(file: Attachment) -> DocFile:
    return DocFile(
        id=file.id, filename=file.filename, content_type=file.content_type, size_bytes=file.size, sha256=file.sha256
    )


def document_response(document: Document, exhibits: Exhibits, is_pending: bool) -> EvidenceDoc:
    form = "file" if document.file else document.form
    worded = EvidenceDoc(
        id=document.id,
        title=document.title,
        group_id=document.group_id,
        status=document.status,
        type=form,
        date=document.date,
        unreviewed=is_pending,
        exhibit=exhibits.final_label(document.id) or UNSET,
        filed=document.id in exhibits.filed,
        purpose=document.purpose,
        original_id=document.original_id,
        pages=list(document.pages),
        turns=document.turns,
    )
    match document.source:
        case Source("task", task_id):
            worded.source = DocSource(kind="task", task_id=task_id)
        case Source("record", record_id, tracker_id):
            worded.source = DocSource(kind="record", task_id=None, tracker_id=tracker_id, record_id=record_id)
    if document.file:
        worded.file = file_response(document.file)
    return worded


def _reply(work: Work, case_id: str, document: Document) -> EvidenceDoc:
    return document_response(document, exhibits_of(work, case_id), is_unreviewed(work, case_id, document.id))
