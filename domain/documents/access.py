"""The one rule of who may do what with a document."""

from collections.abc import Mapping
from typing import Literal, Protocol

from attestary.domain.errors import Forbidden, NotFound
from attestary.domain.workspaces.roles import Role

DocRole = Literal["viewer", "commenter", "editor", "owner"]
WorkspaceAccess = Literal["none", "viewer", "commenter", "editor"]

RANK: dict[DocRole | None, int] = {None: 0, "viewer": 25, "commenter": 50, "editor": 75, "owner": 100}

_BY_WORKSPACE_ROLE: dict[Role, DocRole] = {"owner": "owner", "admin": "editor", "editor": "editor", "viewer": "viewer"}


class Shared(Protocol):
    """A document, as its aggregate and its row both know it."""

    workspace_id: str
    created_by: str
    grants: dict[str, DocRole]
    workspace_access: WorkspaceAccess | None
    is_trashed: bool


def role_in(document: Shared, account_id: str, workspace_roles: Mapping[str, Role] | None) -> DocRole | None:
    """`workspace_roles` is None when the document's workspace is deleted, which closes it to all."""
    if workspace_roles is None or not account_id:
        return None
    if account_id in document.grants:
        return document.grants[account_id]
    if account_id in workspace_roles:
        access = document.workspace_access
        return None if access == "none" else access or _BY_WORKSPACE_ROLE[workspace_roles[account_id]]
    return "owner" if account_id == document.created_by else None


def require(held: DocRole | None, needed: DocRole, hidden: bool) -> DocRole:
    """A stranger is told that a `hidden` document does not exist. Elsewhere the contract asks for a 403."""
    if held is None:
        raise no_document() if hidden else Forbidden("access_denied", "You have no access to this document.")
    if RANK[held] < RANK[needed]:
        raise Forbidden("role_too_low", f"This needs the role {needed}, and yours is {held}.", needed=needed)
    return held


def no_document() -> NotFound:
    return NotFound("document_not_found", "There is no such document, or it is in the trash, or you may not read it.")
