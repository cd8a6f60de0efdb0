from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.comments import (
    Comment,
    CommentAdded,
    CommentDeleted,
    CommentEdited,
    CommentEvent,
    InternalSet,
    Selection,
    ThreadReopened,
    ThreadResolved,
    thread_id,
)
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.items import Outsider
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.documents.access import Access, require_document
from attestary.projections.documents.items import existing_item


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
    outsider: Outsider | None = None
    is_internal: bool = False

    @property
    def thread_id(self) -> str:
        return thread_id(self.root)


class PlacedComment(NamedTuple):
    """A comment, with where its text stands now."""

    row: CommentRow
    root: CommentRow  # The first of its thread, which says whether the thread is resolved.
    start: int | None
    end: int | None
    is_detached: bool


@read_model(CommentRow, ("id",), ("doc_id", "id"))
def comments(rows: Rows[CommentRow], event: CommentEvent) -> None:
    doc_id, time = event.header.trail, event.header.time
    match event:
        case CommentAdded(author_id, text, root, parent, selection, mentions):
            rows.put(
                CommentRow(
                    id=int(event.key),
                    doc_id=doc_id,
                    author_id=author_id,
                    text=text,
                    root=root,
                    parent=parent,
                    selection=selection,
                    mentions=mentions,
                    outsider=event.outsider,
                    is_internal=event.is_internal,
                    created_at=(event.outsider and event.outsider.time) or time,
                    updated_at=time,
                )
            )
        case CommentEdited():
            rows.update(text=event.text, updated_at=time)
        case InternalSet():
            rows.update(is_internal=event.is_internal)
        case ThreadResolved():
            rows.update(resolved_at=time, resolved_by=event.resolved_by)
        case ThreadReopened():
            rows.update(resolved_at=None, resolved_by=None)
        case _:
            rows.update(deleted_at=time if isinstance(event, CommentDeleted) else "")


def comment_in(reader: Reader, doc_id: str, number: int | str) -> CommentRow | None:
    """Even a deleted one."""
    return reader.get(comments, Comment.stream(doc_id, str(number)))


def live_comment(reader: Reader, number: int) -> CommentRow:
    return existing_item(reader, comments, number, "comment")


def placed_comment(reader: Reader, caller: Caller, number: int) -> PlacedComment:
    row = live_comment(reader, number)
    require_document(reader, caller, row.doc_id)
    return _placed(reader, [row])[0]


def changed_comment(reader: Reader, doc_id: str, number: int) -> PlacedComment:
    """For the command that changed it. It is read by its key, as a plan needs."""
    row = comment_in(reader, doc_id, number)
    assert row
    return _placed(reader, [row])[0]


def document_comments(
    reader: Reader, caller: Caller, doc_id: str, *, deleted_too: bool, resolved_too: bool, thread_id: str | None
) -> list[PlacedComment]:
    """Oldest first. A deleted one has its words only for its author, and for the editors, who can bring it back."""
    document = require_document(reader, caller, doc_id)
    sees_deleted = Access(reader, caller.account_id).role(document) in ("editor", "owner")

    def shown(one: PlacedComment) -> PlacedComment:
        is_withheld = one.row.deleted_at and not sees_deleted and one.row.author_id != caller.account_id
        return one._replace(row=replace(one.row, text="")) if is_withheld else one

    return [
        shown(one)
        for one in _placed(reader, reader.find(comments, {"doc_id": doc_id}, "id"))
        if (deleted_too or not one.row.deleted_at)
        and (resolved_too or not one.root.resolved_at)
        and thread_id in (None, one.row.thread_id)
    ]


def shareable_comments(reader: Reader, doc_id: str) -> list[CommentRow]:
    """Oldest first. An answer to an internal comment is internal too, and so is one whose parent was erased."""
    open_to_all: dict[int | None, CommentRow] = {}
    for row in reader.find(comments, {"doc_id": doc_id}, "id"):
        if not row.is_internal and (row.parent is None or row.parent in open_to_all):
            open_to_all[row.id] = row
    return [row for row in open_to_all.values() if not row.deleted_at]


def _placed(reader: Reader, rows: list[CommentRow]) -> list[PlacedComment]:
    """All are of one document."""
    places = body_of(reader, rows[0].doc_id).places if any(row.selection.anchor for row in rows) else None
    by_id, placed = {row.id: row for row in rows}, []
    for row in rows:
        root, selection = by_id.get(row.root) or comment_in(reader, row.doc_id, row.root) or row, row.selection
        start, end, found = selection.start, selection.end, None
        if places and selection.anchor:
            found = places.remains(selection.anchor)
            start, end = places.offsets(found) if found else (None, None)
        placed.append(
            PlacedComment(
                row=row, root=root, start=start, end=end, is_detached=selection.start is not None and found is None
            )
        )
    return placed
