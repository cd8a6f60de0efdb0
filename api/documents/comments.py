from msgspec import Struct

from attestary.api.documents.wire import Mentions
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count, number_in
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import comments as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.comments import Selection
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.comments import (
    PlacedComment,
    document_comments,
    placed_comment,
)

route = Routes(DOCUMENTS, "Comments")


class CommentText(Struct):
    content: str


class CommentPatch(Struct):
    content: str | None = None
    internal: bool | None = None

    def __post_init__(self) -> None:
        if self.content is None and self.internal is None:
            raise ValueError("Object missing required field `content`")


class NewComment(CommentText, rename="camel"):
    internal: bool = False  # Neither it nor any answer to it goes into a Word file.
    parent_id: Count | None = None
    anchor_from: Count | None = None
    anchor_to: Count | None = None
    anchor_text: str | None = None
    mentions: Mentions = None


class CommentFilter(Struct, rename="camel"):
    include_deleted: bool = False
    include_resolved: bool = True
    thread_id: str | None = None


class Comment(Struct, rename="camel"):
    id: int
    doc_id: str
    thread_id: str
    parent_id: int | None
    author_id: str
    content: str
    anchor_from: int | None
    anchor_to: int | None
    anchor_text: str | None
    detached: bool  # Its text is not in the document.
    resolved_at: str | None
    resolved_by: str | None
    created_at: str
    updated_at: str
    deleted_at: str | None
    mentions: list[str]
    internal: bool
    author_name: str | None  # Of one that came in a Word file. `authorId` is then who brought it in.


class Comments(Struct):
    comments: list[Comment]


class Thread(Struct, rename="camel"):
    thread_id: str
    ok: bool = True


@route("GET /docs/{id}/comments", allow=account_holder)
def list_comments(reader: Reader, caller: Caller, doc_id: str, query: CommentFilter) -> Comments:
    """Oldest first. Anchors are given where their text stands now."""
    found = document_comments(
        reader,
        caller,
        doc_id,
        deleted_too=query.include_deleted,
        resolved_too=query.include_resolved,
        thread_id=query.thread_id,
    )
    return Comments([_comment_response(one) for one in found])


@route("POST /docs/{id}/comments", allow=account_holder, status=201, joins_batch=True)
def add_comment(call: Call, doc_id: str, body: NewComment) -> Comment:
    """Comments on a document, or replies to a comment."""
    selection = Selection(start=body.anchor_from, end=body.anchor_to, text=body.anchor_text)
    return call.run(
        lambda context: commands.add_comment(
            context,
            doc_id,
            text=body.content,
            parent_id=body.parent_id,
            selection=selection,
            mentions=body.mentions or [],
            is_internal=body.internal,
        ),
        reply=_comment_response,
    )


@route("GET /comments/{id}", allow=account_holder)
def get_comment(reader: Reader, caller: Caller, comment_id: str) -> Comment:
    """One comment."""
    return _comment_response(placed_comment(reader, caller, number_in(comment_id, "comment")))


@route("PATCH /comments/{id}", allow=account_holder, joins_batch=True)
def edit_comment(call: Call, comment_id: str, body: CommentPatch) -> Comment:
    """Changes a comment."""
    return call.run(
        lambda context: commands.edit_comment(context, number_in(comment_id, "comment"), body.content, body.internal),
        reply=_comment_response,
    )


@route("DELETE /comments/{id}", allow=account_holder, status=204)
def delete_comment(work: Work, comment_id: str) -> None:
    """Deletes a comment."""
    commands.delete_comment(work, number_in(comment_id, "comment"))


@route("POST /comments/{id}/resolve", allow=account_holder)
def resolve_thread(work: Work, comment_id: str) -> Thread:
    """Marks a comment's thread as resolved."""
    return Thread(commands.resolve_thread(work, number_in(comment_id, "comment")))


@route("POST /comments/{id}/reopen", allow=account_holder)
def reopen_thread(work: Work, comment_id: str) -> Thread:
    """Opens a resolved thread again."""
    return Thread(commands.reopen_thread(work, number_in(comment_id, "comment")))


def _comment_response(comment: PlacedComment) -> Comment:
    row = comment.row
    return Comment(
        id=row.id,
        doc_id=row.doc_id,
        thread_id=row.thread_id,
        parent_id=row.parent,
        author_id=row.author_id,
        content=row.text,
        anchor_from=comment.start,
        anchor_to=comment.end,
        anchor_text=row.selection.text,
        detached=comment.is_detached,
        resolved_at=comment.root.resolved_at,
        resolved_by=comment.root.resolved_by,
        created_at=row.created_at,
        updated_at=row.updated_at,
        deleted_at=row.deleted_at or None,
        mentions=row.mentions,
        internal=row.is_internal or comment.root.is_internal,
        author_name=row.outsider.name if row.outsider else None,
    )
