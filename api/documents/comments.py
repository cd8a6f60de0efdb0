from msgspec import Struct

from attestary.api.documents.wire import Count, Mentions, body_as, number_in, read_as
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import comments as commands
from attestary.commands.ports.work import Work
from attestary.domain.documents.comments import Selection
from attestary.domain.documents.content.content import body_of
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.comments import CommentRow, comment_in, comments
from attestary.projections.documents.items import existing_item

route = Routes(DOCUMENTS, "Comments")


class CommentText(Struct):
    content: str


class NewComment(CommentText, rename="camel"):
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


class Comments(Struct):
    comments: list[Comment]


class Thread(Struct, rename="camel"):
    thread_id: str
    ok: bool = True


@route("GET /docs/{id}/comments", allow=account_holder)
def list_comments(call: Call, doc_id: str, query: CommentFilter) -> Comments:
    """Oldest first. Anchors are given where their text stands now."""
    found = read_as(
        call, doc_id, "viewer", lambda reader: _worded(reader, reader.find(comments, {"doc_id": doc_id}, "id"))
    )
    return Comments(
        [
            comment
            for comment in found
            if (query.include_deleted or not comment.deleted_at)
            and (query.include_resolved or not comment.resolved_at)
            and query.thread_id in (None, comment.thread_id)
        ]
    )


@route("POST /docs/{id}/comments", allow=account_holder, status=201)
def add_comment(call: Call, doc_id: str, body: NewComment) -> Comment:
    selection = Selection(body.anchor_from, body.anchor_to, body.anchor_text)
    if selection.start is not None:
        body_as(call, doc_id, "commenter")

    def add(work: Work) -> Comment:
        number = commands.add_comment(work, doc_id, body.content, body.parent_id, selection, body.mentions or [])
        return _worded(work, [_row(work, str(number))])[0]

    return call.commit(add)


@route("GET /comments/{id}", allow=account_holder)
def get_comment(call: Call, comment_id: str) -> Comment:
    row = call.read(lambda reader: _row(reader, comment_id))
    return read_as(call, row.doc_id, "viewer", lambda reader: _worded(reader, [row])[0])


@route("PATCH /comments/{id}", allow=account_holder)
def edit_comment(work: Work, comment_id: str, body: CommentText) -> Comment:
    row = _row(work, comment_id)
    commands.edit_comment(work, row.doc_id, row.id, body.content)
    return _worded(work, [_row(work, comment_id)])[0]


@route("DELETE /comments/{id}", allow=account_holder, status=204)
def delete_comment(work: Work, comment_id: str) -> None:
    row = _row(work, comment_id)
    commands.delete_comment(work, row.doc_id, row.id)


@route("POST /comments/{id}/resolve", allow=account_holder)
def resolve_thread(work: Work, comment_id: str) -> Thread:
    row = _row(work, comment_id)
    commands.resolve_thread(work, row.doc_id, row.id)
    return Thread(row.thread_id)


@route("POST /comments/{id}/reopen", allow=account_holder)
def reopen_thread(work: Work, comment_id: str) -> Thread:
    row = _row(work, comment_id)
    commands.reopen_thread(work, row.doc_id, row.id)
    return Thread(row.thread_id)


def _row(reader: Reader, comment_id: str) -> CommentRow:
    return existing_item(reader, comments, number_in(comment_id, "comment"), "comment")


def _worded(reader: Reader, rows: list[CommentRow]) -> list[Comment]:
    """All are of one document."""
    places = body_of(reader, rows[0].doc_id).places if any(row.selection.anchor for row in rows) else None
    by_id, worded = {row.id: row for row in rows}, []
    for row in rows:
        root, selection = by_id.get(row.root) or comment_in(reader, row.doc_id, row.root) or row, row.selection
        start, end, found = selection.start, selection.end, None
        if places and selection.anchor:
            found = places.remains(selection.anchor)
            start, end = places.offsets(found) if found else (None, None)
        worded.append(
            Comment(
                id=row.id,
                doc_id=row.doc_id,
                thread_id=row.thread_id,
                parent_id=row.parent,
                author_id=row.author_id,
                content=row.text,
                anchor_from=start,
                anchor_to=end,
                anchor_text=selection.text,
                detached=selection.start is not None and found is None,
                resolved_at=root.resolved_at,
                resolved_by=root.resolved_by,
                created_at=row.created_at,
                updated_at=row.updated_at,
                deleted_at=row.deleted_at or None,
                mentions=row.mentions,
            )
        )
    return worded
