from msgspec import UNSET, Struct, UnsetType

from attestary.api.documents.wire import named_workspace
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import documents as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.access import DocRole
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import Access
from attestary.projections.documents.documents import DocumentRow, revisions_of

route = Routes(DOCUMENTS, "Documents")


class NewDocument(Struct):
    title: str | None = None


class Title(Struct):
    title: str


class Document(Struct, rename="camel"):
    id: str
    title: str
    workspace_id: str | None
    created_by: str
    created_at: str
    updated_at: str
    role: DocRole | None
    deleted_at: str | UnsetType = UNSET


@route("GET /docs", allow=account_holder)
def list_documents(call: Call) -> list[Document]:
    """All that you may read, or those of the workspace in X-Workspace-Id. The last changed comes first."""
    return call.read(lambda reader: _listed(call, reader, trashed=False))


@route("GET /docs/trash", allow=account_holder)
def list_trashed_documents(call: Call) -> list[Document]:
    """Those that you own."""
    return call.read(lambda reader: _listed(call, reader, trashed=True))


@route("POST /docs", allow=account_holder, status=201)
def create_document(call: Call, work: Work, body: NewDocument) -> Document:
    """It belongs to the workspace in X-Workspace-Id. Without that header it is private."""
    doc_id = commands.create_document(work, named_workspace(call), (body.title or "").strip() or "Untitled")
    return get_document(work, work.caller, doc_id)


@route("GET /docs/{id}", allow=account_holder)
def get_document(reader: Reader, caller: Caller, doc_id: str) -> Document:
    access = Access(reader, caller.account_id)
    return worded_documents(reader, access, [access.require(doc_id, hidden=True)])[0]


@route("PATCH /docs/{id}", allow=account_holder)
def rename_document(work: Work, doc_id: str, body: Title) -> Document:
    commands.rename_document(work, doc_id, body.title)
    return get_document(work, work.caller, doc_id)


@route("DELETE /docs/{id}", allow=account_holder, status=204)
def trash_document(work: Work, doc_id: str) -> None:
    """An owner moves it to the trash. Nothing is destroyed."""
    commands.trash_document(work, doc_id)


@route("POST /docs/{id}/restore", allow=account_holder)
def restore_document(work: Work, doc_id: str) -> Document:
    commands.restore_document(work, doc_id)
    return get_document(work, work.caller, doc_id)


def worded_documents(reader: Reader, access: Access, rows: list[DocumentRow]) -> list[Document]:
    revisions = revisions_of(reader, rows)
    return [
        Document(
            row.id,
            row.title,
            row.workspace_id or None,
            row.created_by,
            row.created_at,
            max(row.updated_at, revisions[row.id].edited_at),
            access.role(row),
            row.updated_at if row.is_trashed else UNSET,
        )
        for row in rows
    ]


def _listed(call: Call, reader: Reader, trashed: bool) -> list[Document]:
    access = Access(reader, call.caller.account_id)
    found = worded_documents(reader, access, access.documents(named_workspace(call), trashed))
    return sorted(found, key=lambda document: document.updated_at, reverse=True)
