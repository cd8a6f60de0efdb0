from msgspec import UNSET, Struct, UnsetType

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, signed_in
from attestary.commands.documents import permissions as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.access import DocRole, WorkspaceAccess
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import name_of
from attestary.projections.documents.documents import PermissionRow, document_by_id, permission_of
from attestary.projections.documents.views import visible_permissions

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
    found = visible_permissions(reader, caller, doc_id)
    return Permissions(
        permissions=[_permission_response(reader, row) for row in found.rows],
        workspace_access=found.document.workspace_access if found.is_owner else UNSET,
    )


@route("POST /docs/{id}/permissions", allow=signed_in, status=201)
def grant_permission(call: Call, work: Work, doc_id: str, body: NewPermission) -> Permission:
    """Gives an account a role on a document, by its id or its address."""
    account_id = commands.grant_permission(
        work,
        doc_id,
        account_id=body.user_id,
        email=body.email,
        role=body.role,
        verified_only=call.services.settings.verify_email,
    )
    return _permission_response(work, permission_of(work, doc_id, account_id))


@route("PATCH /docs/{id}/permissions/{userId}", allow=signed_in)
def change_permission(work: Work, doc_id: str, account_id: str, body: NewDocRole) -> Permission:
    """Gives an account another role on a document."""
    commands.change_permission(work, doc_id, account_id, body.role)
    return _permission_response(work, permission_of(work, doc_id, account_id))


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
    return AccessOfWorkspace(workspace_access=document.workspace_access, doc_id=doc_id, updated_at=document.updated_at)


def _permission_response(reader: Reader, row: PermissionRow) -> Permission:
    return Permission(
        doc_id=row.doc_id,
        user_id=row.account_id,
        display_name=name_of(reader, row.account_id),
        role=row.role,
        granted_by=row.granted_by,
        granted_at=row.granted_at,
    )
