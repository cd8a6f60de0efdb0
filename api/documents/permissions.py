from msgspec import UNSET, Struct, UnsetType

from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, signed_in
from attestary.commands.documents import permissions as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.access import DocRole, WorkspaceAccess
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import name_of, named_account
from attestary.projections.documents.access import Access
from attestary.projections.documents.documents import document_by_id, permissions_of

route = Routes(DOCUMENTS, "Document permissions")


class NewDocRole(Struct):
    role: DocRole


class NewPermission(NewDocRole, rename="camel"):
    """Name the person by `userId` or by `email`."""

    user_id: str | None = None
    email: str | None = None


class Permission(Struct, rename="camel"):
    doc_id: str
    user_id: str
    display_name: str
    role: DocRole
    granted_by: str
    granted_at: str


class Permissions(Struct, rename="camel"):
    permissions: list[Permission]
    workspace_access: WorkspaceAccess | UnsetType | None = UNSET


class NewWorkspaceAccess(Struct, rename="camel"):
    workspace_access: WorkspaceAccess | None


class AccessOfWorkspace(NewWorkspaceAccess):
    doc_id: str
    updated_at: str


@route("GET /docs/{id}/permissions", allow=account_holder)
def list_permissions(reader: Reader, caller: Caller, doc_id: str) -> Permissions:
    """An owner sees them all. Anybody else sees their own."""
    access = Access(reader, caller.account_id)
    document = access.require(doc_id)
    if access.role(document) == "owner":
        return Permissions(_worded(reader, doc_id), document.workspace_access)
    return Permissions(_worded(reader, doc_id, caller.account_id))


@route("POST /docs/{id}/permissions", allow=signed_in, status=201)
def grant_permission(work: Work, doc_id: str, body: NewPermission) -> Permission:
    Access(work, work.caller.account_id).require(doc_id, "editor")  # Before telling whether an account exists.
    account = named_account(work, body.user_id, body.email)
    commands.grant_permission(work, doc_id, account.id, body.role)
    return _worded(work, doc_id, account.id)[0]


@route("PATCH /docs/{id}/permissions/{userId}", allow=signed_in)
def change_permission(work: Work, doc_id: str, account_id: str, body: NewDocRole) -> Permission:
    commands.change_permission(work, doc_id, account_id, body.role)
    return _worded(work, doc_id, account_id)[0]


@route("DELETE /docs/{id}/permissions/{userId}", allow=signed_in, status=204)
def revoke_permission(work: Work, doc_id: str, account_id: str) -> None:
    """An owner revokes it, or its holder gives it up."""
    commands.change_permission(work, doc_id, account_id, None)


@route("PATCH /docs/{id}/workspace-access", allow=signed_in)
def set_workspace_access(work: Work, doc_id: str, body: NewWorkspaceAccess) -> AccessOfWorkspace:
    """What members with no permission of their own may do. With null, it follows from their workspace role."""
    commands.set_workspace_access(work, doc_id, body.workspace_access)
    document = document_by_id(work, doc_id)
    assert document
    return AccessOfWorkspace(document.workspace_access, doc_id, document.updated_at)


def _worded(reader: Reader, doc_id: str, only: str | None = None) -> list[Permission]:
    return [
        Permission(doc_id, row.account_id, name_of(reader, row.account_id), row.role, row.granted_by, row.granted_at)
        for row in permissions_of(reader, doc_id)
        if only in (None, row.account_id)
    ]
