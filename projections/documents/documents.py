from msgspec import Struct

from attestary.domain.documents import events
from attestary.domain.documents.access import DocRole, WorkspaceAccess
from attestary.domain.documents.content.content import Content
from attestary.domain.documents.content.events import ContentEdited
from attestary.domain.documents.document import Document
from attestary.domain.log.read_model import Reader, Rows, read_model


class DocumentRow(Struct):
    id: str
    title: str
    workspace_id: str
    created_by: str
    created_at: str
    updated_at: str
    grants: dict[str, DocRole]
    workspace_access: WorkspaceAccess | None = None
    is_trashed: bool = False


class PermissionRow(Struct, frozen=True):
    doc_id: str
    account_id: str
    role: DocRole
    granted_by: str
    granted_at: str


class RevisionRow(Struct, frozen=True):
    doc_id: str
    revision: int
    edited_at: str


@read_model(DocumentRow, ("workspace_id",), ("created_by",), ("updated_at",))
def documents(
    rows: Rows[DocumentRow],
    event: events.DocumentCreated
    | events.DocumentRenamed
    | events.DocumentTrashed
    | events.DocumentRestored
    | events.PermissionSet
    | events.WorkspaceAccessSet,
) -> None:
    time = event.header.time
    match event:
        case events.DocumentCreated(title, workspace_id, creator):
            rows.put(
                DocumentRow(
                    id=event.header.trail,
                    title=title,
                    workspace_id=workspace_id,
                    created_by=creator,
                    created_at=time,
                    updated_at=time,
                    grants={creator: "owner"},
                )
            )
        case events.DocumentRenamed():
            rows.update(title=event.title, updated_at=time)
        case events.DocumentTrashed() | events.DocumentRestored():
            rows.update(is_trashed=isinstance(event, events.DocumentTrashed), updated_at=time)
        case events.PermissionSet() if row := rows.get():
            grants = row.grants | {event.account_id: event.role}
            rows.update(grants={account_id: role for account_id, role in grants.items() if role})
        case events.WorkspaceAccessSet():
            rows.update(workspace_access=event.access, updated_at=time)


@read_model(PermissionRow, ("account_id",))
def document_permissions(rows: Rows[PermissionRow], event: events.DocumentCreated | events.PermissionSet) -> None:
    doc_id, time = event.header.trail, event.header.time
    if isinstance(event, events.DocumentCreated):
        rows.put(
            PermissionRow(
                doc_id=doc_id, account_id=event.created_by, role="owner", granted_by="system", granted_at=time
            ),
            event.created_by,
        )
    elif event.role is None:
        rows.delete(event.account_id)
    elif event.previous:
        rows.update(event.account_id, role=event.role)
    else:
        rows.put(
            PermissionRow(
                doc_id=doc_id, account_id=event.account_id, role=event.role, granted_by=event.set_by, granted_at=time
            ),
            event.account_id,
        )


@read_model(RevisionRow, ("edited_at",))
def document_revisions(rows: Rows[RevisionRow], event: ContentEdited) -> None:
    rows.put(RevisionRow(event.header.trail, event.header.version, event.header.time))


def document_by_id(reader: Reader, doc_id: str) -> DocumentRow | None:
    return reader.get(documents, Document.stream(doc_id))


def documents_by_ids(reader: Reader, doc_ids: list[str]) -> list[DocumentRow]:
    return reader.find(documents, {"stream IN": [Document.stream(doc_id) for doc_id in doc_ids]})


def permissions_of(reader: Reader, doc_id: str) -> list[PermissionRow]:
    return sorted(
        reader.find(document_permissions, {"stream": Document.stream(doc_id)}), key=lambda row: row.granted_at
    )


def revisions_of(reader: Reader, rows: list[DocumentRow]) -> dict[str, RevisionRow]:
    """A document that was never written in is at revision 0."""
    found = reader.find(document_revisions, {"stream IN": [Content.stream(row.id) for row in rows]})
    return {row.id: RevisionRow(row.id, 0, row.created_at) for row in rows} | {row.doc_id: row for row in found}


def changed_since(reader: Reader, time: str) -> list[DocumentRow]:
    return reader.find(documents, {"updated_at >": time})


def edited_since(reader: Reader, time: str) -> list[RevisionRow]:
    return reader.find(document_revisions, {"edited_at >": time})


def permission_of(reader: Reader, doc_id: str, account_id: str) -> PermissionRow:
    """For an account that is known to have one."""
    row = reader.get(document_permissions, Document.stream(doc_id), account_id)
    assert row
    return row
