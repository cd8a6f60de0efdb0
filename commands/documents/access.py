from attestary.commands.ports.work import Work
from attestary.domain.documents.access import DocRole, no_document, require, role_in
from attestary.domain.documents.content.content import Content
from attestary.domain.documents.document import Document
from attestary.domain.errors import Forbidden
from attestary.domain.workspaces.workspace import Workspace


def role_of(work: Work, document: Document, account_id: str) -> DocRole | None:
    """The workspace is not locked, or all its documents would take turns to be typed in."""
    if not document.workspace_id:
        return role_in(document, account_id, {})
    workspace = work.peek(Workspace, document.workspace_id)
    return role_in(document, account_id, workspace.roles if workspace.version and not workspace.is_deleted else None)


def document_as(work: Work, doc_id: str, needed: DocRole, hidden: bool = False, trashed_too: bool = False) -> Document:
    """The document, locked, if the caller has at least this role in it."""
    document = work.load(Document, doc_id)
    if not document.version or (document.is_trashed and not trashed_too):
        raise no_document()
    require(role_of(work, document, work.caller.account_id), needed, hidden)
    return document


def content_as(work: Work, doc_id: str, needed: DocRole, hidden: bool = False) -> Content:
    document_as(work, doc_id, needed, hidden)
    content = work.load(Content, doc_id)
    content.read_from(work)
    return content


def readable_document(work: Work, doc_id: str) -> Document | None:
    """Another document that a command only refers to."""
    document = work.peek(Document, doc_id)
    is_there = document.version and not document.is_trashed
    return document if is_there and role_of(work, document, work.caller.account_id) else None


def require_author(work: Work, author_id: str, things: str) -> None:
    if author_id != work.caller.account_id:
        raise Forbidden("not_the_author", f"You can change only your own {things}.")


def require_author_or_editor(work: Work, doc_id: str, author_id: str) -> None:
    document_as(work, doc_id, "commenter" if author_id == work.caller.account_id else "editor")


def require_right_to_mark(work: Work, doc_id: str, author_id: str, *, is_internal: bool) -> None:
    """An editor can keep anyone's comment in. Only its author can let it out."""
    if is_internal:
        require_author_or_editor(work, doc_id, author_id)
    else:
        require_author(work, author_id, "comments")
