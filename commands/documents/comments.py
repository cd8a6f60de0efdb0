from msgspec.structs import replace

from attestary.commands.context import Context
from attestary.commands.documents.access import (
    content_as,
    document_as,
    require_author,
    require_author_or_editor,
    require_right_to_mark,
)
from attestary.commands.documents.notifications import notify_readers
from attestary.commands.ports.work import Work
from attestary.domain.documents.comments import Comment, CommentAdded, Selection
from attestary.domain.documents.content.content import Content
from attestary.domain.documents.items import remark
from attestary.domain.errors import Invalid
from attestary.projections.documents.comments import CommentRow, PlacedComment, changed_comment, live_comment


def add_comment(
    context: Context,
    doc_id: str,
    *,
    text: str,
    parent_id: int | None,
    selection: Selection,
    mentions: list[str],
    is_internal: bool = False,
) -> PlacedComment:
    mentioned = list(dict.fromkeys(mentions))

    def step(work: Work) -> PlacedComment:
        anchored = _anchored(content_as(work, doc_id, "commenter"), selection)
        parent = None if parent_id is None else work.load(Comment, doc_id, str(parent_id))
        if parent and not parent.exists:
            raise Invalid("parent_not_found", "`parentId` does not name a comment on this document.")
        number = work.next_number()
        root = parent.root if parent else number
        added = CommentAdded(
            author_id=work.caller.account_id,
            text=remark(text, "The content"),
            root=root,
            parent=parent_id,
            selection=anchored,
            mentions=mentioned,
            is_internal=is_internal,
        )
        work.load(Comment, doc_id, str(number)).record(added)
        notify_readers(work, doc_id, mentioned, "mention", "comment", number)
        if parent:
            answered = {parent.author_id, work.load(Comment, doc_id, str(root)).author_id} - set(mentioned)
            notify_readers(work, doc_id, answered, "comment_reply", "comment", number)
        return changed_comment(work, doc_id, number)

    return context.commit(step) if selection.start is None else context.commit_planned(step)


def edit_comment(context: Context, number: int, text: str | None, is_internal: bool | None = None) -> PlacedComment:
    row = live_comment(context.reader, number)

    def step(work: Work) -> PlacedComment:
        comment = _comment(work, row)
        if text is not None:
            require_author(work, comment.author_id, "comments")
            comment.edit(text)
        if is_internal is not None:
            require_right_to_mark(work, row.doc_id, comment.author_id, is_internal=is_internal)
            comment.set_internal(is_internal)
        return changed_comment(work, row.doc_id, number)

    return context.commit_planned(step) if row.selection.anchor else context.commit(step)


def delete_comment(work: Work, number: int) -> None:
    row = live_comment(work, number)
    comment = _comment(work, row)
    require_author_or_editor(work, row.doc_id, comment.author_id)
    comment.delete()


def resolve_thread(work: Work, number: int) -> str:
    """Gives the id of the comment's thread, as does the next."""
    row = live_comment(work, number)
    _holder_of_thread(work, row).resolve(work.caller.account_id)
    return row.thread_id


def reopen_thread(work: Work, number: int) -> str:
    row = live_comment(work, number)
    _holder_of_thread(work, row).reopen()
    return row.thread_id


def _holder_of_thread(work: Work, row: CommentRow) -> Comment:
    """The thread's first comment. Once that is erased, each reply stands for itself."""
    comment = _comment(work, row)
    root = work.load(Comment, row.doc_id, str(comment.root))
    return root if root.version else comment


def _comment(work: Work, row: CommentRow) -> Comment:
    document_as(work, row.doc_id, "commenter")
    return work.load(Comment, row.doc_id, str(row.id)).existing()


def _anchored(content: Content, selection: Selection) -> Selection:
    start, end = selection.start, selection.end
    if start is None and end is None:
        return selection
    if start is None or end is None or end < start:
        raise Invalid("invalid_position", "Send both `anchorFrom` and `anchorTo`, the lower one first.")
    anchor = content.body().places.anchor(start, end)
    if anchor is None or selection.text not in (None, anchor.quote):
        return selection
    return replace(selection, text=anchor.quote, anchor=anchor)
