from attestary.commands.documents.access import content_as, document_as
from attestary.commands.ports.work import Work
from attestary.domain.documents.content.events import Cause
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.documents.document import Document
from attestary.domain.ids import new_id
from attestary.domain.workspaces.workspace import Workspace


def create_document(work: Work, workspace_id: str, title: str, doc_id: str = "") -> str:
    """With no workspace it is private. An id that is given must be a new one of ours."""
    if workspace_id:
        work.peek(Workspace, workspace_id).require(work.caller.account_id, "editor")
    doc_id = doc_id or new_id()
    work.load(Document, doc_id).create(title, workspace_id, work.caller.account_id)
    return doc_id


def rename_document(work: Work, doc_id: str, title: str) -> None:
    document_as(work, doc_id, "editor", hidden=True).rename(title)


def trash_document(work: Work, doc_id: str) -> None:
    document_as(work, doc_id, "owner", hidden=True).trash()


def restore_document(work: Work, doc_id: str) -> None:
    document_as(work, doc_id, "owner", hidden=True, trashed_too=True).restore()


def rewrite_content(work: Work, doc_id: str, rewrite: Rewrite, cause: Cause, revision: int | None = None) -> int:
    """Gives the new revision."""
    content = content_as(work, doc_id, "editor", hidden=True)
    content.rewrite(rewrite, cause, revision)
    return content.version


def take_typing(work: Work, doc_id: str, update: bytes) -> None:
    content_as(work, doc_id, "editor").take_typing(update)
