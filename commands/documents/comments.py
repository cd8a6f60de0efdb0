from msgspec.structs import replace

from attestary.commands.documents.access import content_as, document_as, require_author, require_author_or_editor
from attestary.commands.documents.notifications import notify_readers
from attestary.commands.ports.work import Work
from attestary.domain.documents.comments import Comment, CommentAdded, Selection
from attestary.domain.documents.content.content import Content
from attestary.domain.documents.items import remark
from attestary.domain.errors import Invalid


def add_comment(
    work: Work, doc_id: str, text: str, parent_id: int | None, selection: Selection, mentions: list[str]
) -> int:
    selection = _anchored(content_as(work, doc_id, "commenter"), selection)
    parent = None if parent_id is None else work.load(Comment, doc_id, str(parent_id))
    if parent and not parent.exists:
        raise Invalid("parent_not_found", "`parentId` does not name a comment on this document.")
    number, author_id, mentions = work.next_number(), work.caller.account_id, list(dict.fromkeys(mentions))
    root = parent.root if parent else number
    added = CommentAdded(author_id, remark(text, "The content"), root, parent_id, selection, mentions)
    work.load(Comment, doc_id, str(number)).record(added)
    notify_readers(work, doc_id, mentions, "mention", "comment", number)
    if parent:
        answered = {parent.author_id, work.load(Comment, doc_id, str(root)).author_id} - set(mentions)
        notify_readers(work, doc_id, answered, "comment_reply", "comment", number)
    return number


def edit_comment(work: Work, doc_id: str, number: int, text: str) -> None:
    comment = _comment(work, doc_id, number)
    require_author(work, comment.author_id, "comments")
    comment.edit(text)


def delete_comment(work: Work, doc_id: str, number: int) -> None:
    comment = _comment(work, doc_id, number)
    require_author_or_editor(work, doc_id, comment.author_id)
    comment.delete()


def resolve_thread(work: Work, doc_id: str, number: int) -> None:
    _holder_of_thread(work, doc_id, number).resolve(work.caller.account_id)


def reopen_thread(work: Work, doc_id: str, number: int) -> None:
    _holder_of_thread(work, doc_id, number).reopen()


def _holder_of_thread(work: Work, doc_id: str, number: int) -> Comment:
    """Once the first comment is erased, each reply stands for itself."""
    comment = _comment(work, doc_id, number)
    root = work.load(Comment, doc_id, str(comment.root))
    return root if root.version else comment


def _comment(work: Work, doc_id: str, number: int) -> Comment:
    document_as(work, doc_id, "commenter")
    return work.load(Comment, doc_id, str(number)).existing()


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
