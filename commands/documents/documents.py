from collections.abc import Mapping
from typing import NamedTuple

from msgspec.structs import replace

from attestary.commands.context import Context
from attestary.commands.documents.access import content_as, document_as
from attestary.commands.ports.work import Work
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.events import Cause
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.documents.document import Document
from attestary.domain.documents.page_layout import PageLayout, Pages
from attestary.domain.documents.templates import template_by_id
from attestary.domain.ids import new_id
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.documents.access import require_document
from attestary.projections.documents.views import DocumentView, document_view
from attestary.projections.workspaces.members import require_member


class NewContent(NamedTuple):
    html: str
    text: str
    revision: int


def create_document(work: Work, workspace_id: str, title: str, doc_id: str = "") -> str:
    """With no workspace it is private. An id that is given must be a new one of ours."""
    if workspace_id:  # It is locked, or an erasure of the workspace could miss the new document.
        work.load(Workspace, workspace_id).require(work.caller.account_id, "editor")
    doc_id = doc_id or new_id()
    work.load(Document, doc_id).create(title, workspace_id, work.caller.account_id)
    return doc_id


def rename_document(work: Work, doc_id: str, title: str) -> None:
    document_as(work, doc_id, "editor", hidden=True).rename(title)


def lay_out_pages(work: Work, doc_id: str, changes: Mapping[str, object]) -> None:
    """`changes` are fields of `PageLayout`."""
    document_as(work, doc_id, "editor", hidden=True)
    pages = work.load(Pages, doc_id)
    pages.lay_out(replace(pages.layout or PageLayout(), **changes))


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


def take_plain_typing(work: Work, doc_id: str, update: bytes) -> bool:
    """False, with nothing done, if it would take a look at the whole document. That is for a plan."""
    content = content_as(work, doc_id, "editor")
    if is_plain := not content.expects_an_echo:
        content.take_typing(update)
    return is_plain


def create_from_template(context: Context, workspace_id: str, *, template_id: str, title: str) -> DocumentView:
    template = template_by_id(template_id)
    rewrite = Rewrite(template.html)
    rewrite.plan(Body())

    def step(work: Work) -> DocumentView:
        if workspace_id:
            require_member(work, workspace_id, work.caller.account_id)
        doc_id = create_document(work, workspace_id, title or template.name)
        if rewrite.flow.text:
            rewrite_content(work, doc_id, rewrite, "template")
        return document_view(work, work.caller, doc_id)

    return context.commit(step)


def put_content(context: Context, doc_id: str, html: str, *, revision: int | None) -> NewContent:
    """Makes the least edit that gives this HTML. A `revision` must be the latest."""
    require_document(context.reader, context.caller, doc_id, "editor", hidden=True)
    rewrite = Rewrite(html)

    def step(work: Work) -> NewContent:
        latest = rewrite_content(work, doc_id, rewrite, "rewrite", revision)
        return NewContent(rewrite.html, rewrite.flow.text, latest)

    return context.commit_planned(step)
