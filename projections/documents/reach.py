"""What erasure and rollback need to know of documents."""

from attestary.domain.documents.labels import Label
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import account_by_id
from attestary.projections.documents.documents import (
    DocumentRow,
    document_by_id,
    document_permissions,
    documents,
    documents_by_ids,
)
from attestary.projections.documents.folders import file_labels
from attestary.projections.workspaces.workspaces import workspace_by_id


def owner_of(reader: Reader, trail: str) -> str | None:
    """The owner who has had a permission longest. If all its owners are erased, the owner of its workspace."""
    if (document := document_by_id(reader, trail)) is None:
        return None
    workspace = workspace_by_id(reader, document.workspace_id) if document.workspace_id else None
    return next(iter(_owners(reader, document)), workspace.owner_id if workspace else None)


def documents_within(reader: Reader, trail: str) -> list[str]:
    """Those of a workspace, or the private ones that an account alone owns. Trashed ones too."""
    granted = documents_by_ids(reader, [row.doc_id for row in reader.find(document_permissions, {"account_id": trail})])
    private = [row for row in granted if not row.workspace_id and _owners(reader, row) == [trail]]
    return [row.id for row in private + reader.find(documents, {"workspace_id": trail})]


def streams_about(reader: Reader, doc_id: str) -> list[str]:
    """Notifications, links and the files only point at a document. Just a name given to it there can tell of it."""
    return [Label.stream(row.trail, doc_id) for row in reader.find(file_labels, {"doc_id": doc_id})]


def _owners(reader: Reader, document: DocumentRow) -> list[str]:
    """A permission outlasts the erasure of its holder, who no longer counts."""
    return [holder for holder, role in document.grants.items() if role == "owner" and account_by_id(reader, holder)]
