from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct

from attestary.domain.documents.notifications import (
    Notice,
    NotificationDeleted,
    NotificationRead,
    NotificationRestored,
    NotificationUnread,
    Notified,
)
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.documents.access import Access
from attestary.projections.documents.comments import CommentRow, comments
from attestary.projections.documents.messages import MessageRow, messages
from attestary.projections.documents.suggestions import suggestions
from attestary.projections.workspaces.members import DEFAULT_WORKSPACE, default_workspace_id

PAGE = 200
LONGEST_EXCERPT = 200


class NotificationRow(Struct, frozen=True):
    id: int
    account_id: str
    workspace_id: str
    notice: Notice
    created_at: str
    read_at: str = ""
    deleted_at: str = ""


class Shown(NamedTuple):
    row: NotificationRow
    body: str


@read_model(NotificationRow, ("id",), ("account_id", "id"), ("account_id", "read_at", "deleted_at", "workspace_id"))
def notifications(
    rows: Rows[NotificationRow],
    event: Notified | NotificationRead | NotificationUnread | NotificationDeleted | NotificationRestored,
) -> None:
    time = event.header.time
    match event:
        case Notified(number, notice):
            rows.put(
                NotificationRow(
                    id=number,
                    account_id=event.header.trail,
                    workspace_id=notice.workspace_id,
                    notice=notice,
                    created_at=time,
                )
            )
        case NotificationRead():
            rows.update(read_at=time)
        case NotificationUnread():
            rows.update(read_at="")
        case _:
            rows.update(deleted_at=time if isinstance(event, NotificationDeleted) else "")


def shown_to(
    reader: Reader, account_id: str, workspace_id: str | None, unread_only: bool, before: int | None = None
) -> Iterator[Shown]:
    """Newest first. One is left out while its subject is deleted, or closed to the account."""
    access = Access(reader, account_id)
    if workspace_id == DEFAULT_WORKSPACE:
        workspace_id = default_workspace_id(reader, account_id)
    where = {"account_id": account_id, "deleted_at": ""}
    where |= ({"workspace_id": workspace_id} if workspace_id else {}) | ({"read_at": ""} if unread_only else {})
    while page := reader.find(notifications, {**where, "id <": 2**62 if before is None else before}, "id DESC", PAGE):
        bodies = _bodies(reader, [row.notice for row in page])
        for row in page:
            notice = row.notice
            document = access.readable(notice.doc_id) if notice.doc_id else None
            body = document.title if document and notice.link_type == "doc" else bodies.get(notice.link_id)
            if body is not None and (document if notice.doc_id else access.is_member(notice.workspace_id)):
                yield Shown(row, body[:LONGEST_EXCERPT])
        before = page[-1].id


def unread_ids(reader: Reader, account_id: str, workspace_id: str | None) -> list[int]:
    return [row.id for row, _ in shown_to(reader, account_id, workspace_id, unread_only=True)]


def _bodies(reader: Reader, notices: list[Notice]) -> dict[str, str]:
    """No two items have one number, whatever their kind."""
    where = {"id IN": [int(notice.link_id) for notice in notices if notice.link_type != "doc"]}
    said: list[CommentRow | MessageRow] = [*reader.find(comments, where), *reader.find(messages, where)]
    return {str(row.id): row.text for row in said if not row.deleted_at} | {
        str(row.id): row.comment or row.proposal.proposed or row.proposal.original or ""
        for row in reader.find(suggestions, where)
        if not row.deleted_at
    }
