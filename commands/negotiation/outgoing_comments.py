"""Makes a file's comments the document's own, but for the internal ones."""

from attestary.commands.negotiation.outgoing import Outgoing
from attestary.commands.ports.word_files import FileComment
from attestary.domain.documents.comments import Comment
from attestary.domain.documents.content.body import Body
from attestary.domain.log.read_model import Reader
from attestary.domain.negotiation.comparing import Comparison, compare
from attestary.domain.negotiation.editor import EditorText
from attestary.projections.accounts.actors import actor_name
from attestary.projections.documents.comments import CommentRow, shareable_comments


def put_comments_in(
    outgoing: Outgoing, reader: Reader, doc_id: str, *, editor: EditorText, body: Body, is_wanted: bool
) -> dict[str, int]:
    """Gives our comments by the file's ids. One that the file already has as it should is not touched."""
    file, rows = outgoing.file, {row.id: row for row in shareable_comments(reader, doc_id)} if is_wanted else {}
    kept: dict[str, int] = {}
    present = file.comments()
    for comment in present:
        row = rows.get(outgoing.base.comments.get(comment.id, 0))
        if row and row.text == comment.text and comment.parent_id in (None, *kept):
            kept[comment.id] = row.id
    is_empty = {comment.id for comment in present if is_wanted and comment.id not in outgoing.base.comments}
    file.remove_comments([comment.id for comment in present if comment.id not in kept and comment.id not in is_empty])
    roots = ((comment, rows[kept[comment.id]]) for comment in present if comment.id in kept and not comment.parent_id)
    file.set_resolved(
        {
            one.id: not one.is_resolved
            for one, row in roots
            if row.root == row.id and one.is_resolved != bool(row.resolved_at)
        }
    )

    ids = {number: comment_id for comment_id, number in kept.items()}
    if missing := [row for row in rows.values() if row.id not in ids]:
        comparison = compare(outgoing.view(), editor)
        for row in missing:
            first = reader.stream_header(Comment.stream(doc_id, str(row.id)), 1)
            comment = FileComment(
                id="",
                author=row.outsider.name if row.outsider else actor_name(reader, first.actor) if first else "",
                time=row.created_at,
                text=row.text,
                parent_id=ids.get(row.root),
                is_resolved=bool(rows.get(row.root, row).resolved_at),
            )
            ids[row.id] = file.add_comment(comparison.old, _place_of(row, comparison, editor, body), comment)
    return {comment_id: number for number, comment_id in ids.items()}


def _place_of(row: CommentRow, comparison: Comparison, editor: EditorText, body: Body) -> range:
    """One whose text is gone, or that never had any, stands at the start."""
    found = body.places.remains(row.selection.anchor) if row.selection.anchor else None
    start, end = (comparison.old_offset(editor.offset_of(token)) for token in found or (0, 0))
    return range(0) if start is None or end is None else range(start, end)
