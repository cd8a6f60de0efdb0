from msgspec import UNSET, Struct, UnsetType

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import documents as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.access import DocRole
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.views import DocumentView, document_list, document_view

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
def list_documents(call: Call, reader: Reader) -> list[Document]:
    """All that you may read, or those of the workspace in X-Workspace-Id. The last changed comes first."""
    return [document_response(view) for view in document_list(reader, call.caller, call.workspace_id, trashed=False)]


@route("GET /docs/trash", allow=account_holder)
def list_trashed_documents(call: Call, reader: Reader) -> list[Document]:
    """Those that you own."""
    return [document_response(view) for view in document_list(reader, call.caller, call.workspace_id, trashed=True)]


@route("POST /docs", allow=account_holder, status=201)
def create_document(call: Call, work: Work, body: NewDocument) -> Document:
    """It belongs to the workspace in X-Workspace-Id. Without that header it is private."""
    doc_id = commands.create_document(work, call.workspace_id, (body.title or "").strip() or "Untitled")
    return get_document(work, work.caller, doc_id)


@route("GET /docs/{id}", allow=account_holder, is_lookup=True)
def get_document(reader: Reader, caller: Caller, doc_id: str) -> Document:
    """A document's title and other facts, without its content."""
    return document_response(document_view(reader, caller, doc_id))


@route("PATCH /docs/{id}", allow=account_holder)
def rename_document(work: Work, doc_id: str, body: Title) -> Document:
    """Changes a document's title."""
    commands.rename_document(work, doc_id, body.title)
    return get_document(work, work.caller, doc_id)


@route("DELETE /docs/{id}", allow=account_holder, status=204)
def trash_document(work: Work, doc_id: str) -> None:
    """An owner moves it to the trash. Nothing is destroyed."""
    commands.trash_document(work, doc_id)


@route("POST /docs/{id}/restore", allow=account_holder)
def restore_document(work: Work, doc_id: str) -> Document:
    """Brings a document back from the trash."""
    commands.restore_document(work, doc_id)
    return get_document(work, work.caller, doc_id)


def document_response(view: DocumentView) -> Document:
    row = view.row
    return Document(
        id=row.id,
        title=row.title,
        workspace_id=row.workspace_id or None,
        created_by=row.created_by,
        created_at=row.created_at,
        updated_at=view.updated_at,
        role=view.role,
        deleted_at=row.updated_at if row.is_trashed else UNSET,
    )
