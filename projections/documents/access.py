"""The permission rule, for reads."""

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.access import DocRole, no_document, require, role_in
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.roles import Role
from attestary.projections.documents.documents import (
    DocumentRow,
    document_by_id,
    document_permissions,
    documents,
    documents_by_ids,
)
from attestary.projections.workspaces.members import member, members, members_of
from attestary.projections.workspaces.workspaces import workspace_by_id


class Access:
    """What one account may do. It remembers what it has looked up, so make one for each request."""

    def __init__(self, reader: Reader, account_id: str) -> None:
        self._reader = reader
        self.account_id = account_id
        self._workspaces: dict[str, dict[str, Role] | None] = {"": {}}
        self._readable: dict[str, DocumentRow | None] = {}

    def role(self, document: DocumentRow) -> DocRole | None:
        """Whether or not it is in the trash."""
        return role_in(document, self.account_id, self._roles_in(document.workspace_id))

    def is_member(self, workspace_id: str) -> bool:
        return bool(self._roles_in(workspace_id))

    def require(self, doc_id: str, needed: DocRole = "viewer", hidden: bool = False) -> DocumentRow:
        document = document_by_id(self._reader, doc_id)
        if document is None or document.is_trashed:
            raise no_document()
        require(self.role(document), needed, hidden)
        return document

    def readable(self, doc_id: str) -> DocumentRow | None:
        if doc_id not in self._readable:
            row = document_by_id(self._reader, doc_id)
            self._readable[doc_id] = row if row and not row.is_trashed and self.role(row) else None
        return self._readable[doc_id]

    def sees_history(self, document: DocumentRow) -> bool:
        """A document in the trash shows only to its owners, who can restore it."""
        role = self.role(document)
        return role == "owner" or (role is not None and not document.is_trashed)

    def documents(self, workspace_id: str = "", trashed: bool | None = False) -> list[DocumentRow]:
        """All that the account may read, in one workspace or anywhere. With `trashed` None, in the trash or not."""
        reader, own = self._reader, {"account_id": self.account_id}
        if workspace_id:
            found = reader.find(documents, {"workspace_id": workspace_id})
        else:
            found = reader.find(documents, {"workspace_id IN": [row.workspace_id for row in reader.find(members, own)]})
            found += reader.find(documents, {"created_by": self.account_id})
            granted = {row.doc_id for row in reader.find(document_permissions, own)}
            found += documents_by_ids(reader, list(granted - {row.id for row in found}))
        unique = {row.id: row for row in found}.values()
        return [row for row in unique if trashed in (None, row.is_trashed) and self.sees_history(row)]

    def _roles_in(self, workspace_id: str) -> dict[str, Role] | None:
        if workspace_id not in self._workspaces:
            found = member(self._reader, workspace_id, self.account_id)
            roles: dict[str, Role] = {self.account_id: found.role} if found else {}
            self._workspaces[workspace_id] = roles if _is_live(self._reader, workspace_id) else None
        return self._workspaces[workspace_id]


def workspace_roles(reader: Reader, workspace_id: str) -> dict[str, Role] | None:
    """What `role_in` needs, to answer for many accounts at once."""
    if not workspace_id:
        return {}
    roles: dict[str, Role] = {row.account_id: row.role for row in members_of(reader, workspace_id)}
    return roles if _is_live(reader, workspace_id) else None


def require_document(
    reader: Reader, caller: Caller, doc_id: str, needed: DocRole = "viewer", *, hidden: bool = False
) -> DocumentRow:
    """The document, if the caller has at least this role in it. To a stranger, a `hidden` one does not exist."""
    return Access(reader, caller.account_id).require(doc_id, needed, hidden)


def readable_ids(reader: Reader, caller: Caller, workspace_id: str, doc_id: str | None = None) -> list[str]:
    """All the documents that the caller may read, narrowed to one document or else to one workspace."""
    access = Access(reader, caller.account_id)
    if doc_id:
        return [doc_id] if access.readable(doc_id) else []
    return [row.id for row in access.documents(workspace_id)]


def _is_live(reader: Reader, workspace_id: str) -> bool:
    workspace = workspace_by_id(reader, workspace_id)
    return workspace is not None and not workspace.is_deleted
