from attestary.commands.documents.access import document_as, role_of
from attestary.commands.documents.notifications import notify_readers
from attestary.commands.ports.work import Work
from attestary.domain.documents.access import RANK, DocRole, WorkspaceAccess
from attestary.domain.documents.document import Document
from attestary.domain.errors import Conflict, Forbidden, NotFound
from attestary.projections.accounts.accounts import named_account


def grant_permission(
    work: Work, doc_id: str, *, account_id: str | None, email: str | None, role: DocRole, verified_only: bool
) -> str:
    """Gives the account's id."""
    document_as(work, doc_id, "editor")  # Before telling whether an account exists.
    account_id = named_account(work, account_id, email, verified_only=verified_only).id
    document = document_as(work, doc_id, "owner" if role == "owner" else "editor")
    if account_id in document.grants:
        raise Conflict("permission_exists", "This person already has a permission. Change it with PATCH.")
    require_right_to_set(work, doc_id, account_id, role)
    document.set_permission(account_id, role, work.caller.account_id)
    notify_readers(work, doc_id, [account_id], "doc_shared", "doc", doc_id)
    return account_id


def change_permission(work: Work, doc_id: str, account_id: str, role: DocRole | None) -> None:
    """A role of None revokes it."""
    is_leaving = role is None and account_id == work.caller.account_id
    document = document_as(work, doc_id, "viewer" if is_leaving else "owner")
    if account_id not in document.grants:
        raise NotFound("permission_not_found", "This person has no permission of their own on this document.")
    if document.grants[account_id] == "owner" != role and account_id != work.caller.account_id:
        raise Forbidden("owner_is_fixed", "An owner cannot be demoted or removed, but can step down.")
    document.set_permission(account_id, role, work.caller.account_id)


def set_workspace_access(work: Work, doc_id: str, access: WorkspaceAccess | None) -> None:
    document_as(work, doc_id, "owner").set_workspace_access(access)


def require_right_to_set(work: Work, doc_id: str, account_id: str, role: DocRole | None) -> None:
    """An editor may only share. A permission outranks a workspace role, so a lower one would take access away."""
    document = work.load(Document, doc_id)
    only_shares = account_id not in document.grants and RANK[role_of(work, document, account_id)] <= RANK[role]
    is_leaving = role is None and account_id == work.caller.account_id
    document_as(work, doc_id, "viewer" if is_leaving else "editor" if only_shares and role != "owner" else "owner")
