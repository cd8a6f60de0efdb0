"""Documents, their content and their permissions, as one caller sees them."""

from typing import NamedTuple

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.access import DocRole
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.content import body_of, revision_at
from attestary.domain.errors import NotFound
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import Access, require_document
from attestary.projections.documents.documents import DocumentRow, PermissionRow, permissions_of, revisions_of


class DocumentView(NamedTuple):
    row: DocumentRow
    role: DocRole | None
    updated_at: str  # Of the document or its content, whichever is later.


class VisiblePermissions(NamedTuple):
    rows: list[PermissionRow]
    document: DocumentRow
    is_owner: bool


def document_view(reader: Reader, caller: Caller, doc_id: str) -> DocumentView:
    access = Access(reader, caller.account_id)
    return document_views(reader, access, [access.require(doc_id, hidden=True)])[0]


def document_list(reader: Reader, caller: Caller, workspace_id: str, *, trashed: bool) -> list[DocumentView]:
    """The last changed comes first."""
    access = Access(reader, caller.account_id)
    views = document_views(reader, access, access.documents(workspace_id, trashed))
    return sorted(views, key=lambda view: view.updated_at, reverse=True)


def document_views(reader: Reader, access: Access, rows: list[DocumentRow]) -> list[DocumentView]:
    revisions = revisions_of(reader, rows)
    return [DocumentView(row, access.role(row), max(row.updated_at, revisions[row.id].edited_at)) for row in rows]


def content_at(reader: Reader, caller: Caller, doc_id: str, time: str | None) -> Body:
    """As it was at that time, or with no time as it is."""
    document = require_document(reader, caller, doc_id, hidden=True)
    if time and time < document.created_at:
        raise NotFound("not_yet_created", "The document did not exist at that time.")
    return body_of(reader, doc_id, revision_at(reader, doc_id, time) if time else None)


def visible_permissions(reader: Reader, caller: Caller, doc_id: str) -> VisiblePermissions:
    """An owner sees them all. Anybody else sees their own."""
    access = Access(reader, caller.account_id)
    document = access.require(doc_id)
    is_owner = access.role(document) == "owner"
    rows = [row for row in permissions_of(reader, doc_id) if is_owner or row.account_id == caller.account_id]
    return VisiblePermissions(rows, document, is_owner)
