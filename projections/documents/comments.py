from msgspec import Struct

from attestary.domain.documents.comments import (
    Comment,
    CommentAdded,
    CommentDeleted,
    CommentEdited,
    CommentEvent,
    Selection,
    ThreadReopened,
    ThreadResolved,
    thread_id,
)
from attestary.domain.log.read_model import Reader, Rows, read_model


class CommentRow(Struct, frozen=True):
    id: int
    doc_id: str
    author_id: str
    text: str
    root: int
    parent: int | None
    selection: Selection
    mentions: list[str]
    created_at: str
    updated_at: str
    resolved_at: str | None = None
    resolved_by: str | None = None
    deleted_at: str = ""

    @property
    def thread_id(self) -> str:
        return thread_id(self.root)


@read_model(CommentRow, ("id",), ("doc_id", "id"))
def comments(rows: Rows[CommentRow], event: CommentEvent) -> None:
    doc_id, time = event.header.trail, event.header.time
    match event:
        case CommentAdded(author_id, text, root, parent, selection, mentions):
            rows.put(CommentRow(int(event.key), doc_id, author_id, text, root, parent, selection, mentions, time, time))
        case CommentEdited():
            rows.update(text=event.text, updated_at=time)
        case ThreadResolved():
            rows.update(resolved_at=time, resolved_by=event.resolved_by)
        case ThreadReopened():
            rows.update(resolved_at=None, resolved_by=None)
        case _:
            rows.update(deleted_at=time if isinstance(event, CommentDeleted) else "")


def comment_in(reader: Reader, doc_id: str, number: int | str) -> CommentRow | None:
    """Even a deleted one."""
    return reader.get(comments, Comment.stream(doc_id, str(number)))
