"""What erasure and rollback need to know of documents."""

from attestary.domain.documents.labels import Label
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.documents import (
    DocumentRow,
    document_by_id,
    document_permissions,
    documents,
    documents_by_ids,
)
from attestary.projections.documents.folders import file_labels


def owner_of(reader: Reader, trail: str) -> str | None:
    """Its creator, or once they have stepped down, the owner who has had a permission longest."""
    document = document_by_id(reader, trail)
    return _owners(document)[0] if document else None


def documents_within(reader: Reader, trail: str) -> list[str]:
    """Those of a workspace, or the private ones that an account alone owns. Trashed ones too."""
    granted = documents_by_ids(reader, [row.doc_id for row in reader.find(document_permissions, {"account_id": trail})])
    private = [row for row in granted if not row.workspace_id and _owners(row) == [trail]]
    return [row.id for row in private + reader.find(documents, {"workspace_id": trail})]


def streams_about(reader: Reader, doc_id: str) -> list[str]:
    """Notifications, links and the files only point at a document. Just a name given to it there can tell of it."""
    return [Label.stream(row.trail, doc_id) for row in reader.find(file_labels, {"doc_id": doc_id})]


def _owners(document: DocumentRow) -> list[str]:
    return [account_id for account_id, role in document.grants.items() if role == "owner"]
