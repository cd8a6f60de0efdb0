from itertools import islice

from msgspec import Struct

from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count, number_in
from attestary.api.http.operation import Routes
from attestary.api.http.paging import Page
from attestary.api.http.policies import account_holder
from attestary.commands.documents import notifications as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.notifications import Reason
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.notifications import Shown, shown_to, unread_ids

route = Routes(DOCUMENTS, "Notifications")


class InWorkspace(Struct, rename="camel"):
    workspace_id: str | None = None


class NotificationFilter(Page, rename="camel"):
    workspace_id: str | None = None
    before: Count | None = None
    unread_only: bool = False


class UserNotification(Struct, rename="camel"):
    id: int
    user_id: str
    workspace_id: str | None
    doc_id: str | None
    type: Reason
    title: str
    body: str
    link_type: str
    link_id: str
    actor_id: str
    read_at: str | None
    created_at: str


class Unread(Struct, rename="camel"):
    unread_count: int


class UserNotifications(Unread):
    notifications: list[UserNotification]
    has_more: bool


class MarkedOne(Struct):
    success: bool = True


class MarkedAll(Struct):
    count: int


@route("GET /notifications", allow=account_holder)
def list_notifications(reader: Reader, caller: Caller, query: NotificationFilter) -> UserNotifications:
    """Newest first. One about a thing that is deleted, or that you may no longer read, is left out."""
    size = query.size(usual=50, most=100)
    found = list(
        islice(shown_to(reader, caller.account_id, query.workspace_id, query.unread_only, query.before), size + 1)
    )
    return UserNotifications(
        unread_count=len(unread_ids(reader, caller.account_id, query.workspace_id)),
        notifications=[_notification_response(one) for one in found[:size]],
        has_more=len(found) > size,
    )


@route("GET /notifications/count", allow=account_holder)
def count_unread_notifications(reader: Reader, caller: Caller, query: InWorkspace) -> Unread:
    """How many of the caller's notifications are unread."""
    return Unread(len(unread_ids(reader, caller.account_id, query.workspace_id)))


@route("POST /notifications/{id}/read", allow=account_holder)
def mark_notification_read(work: Work, notification_id: str) -> MarkedOne:
    """Marks one notification as read."""
    commands.mark_read(work, number_in(notification_id, "notification"))
    return MarkedOne()


@route("POST /notifications/read-all", allow=account_holder)
def mark_all_notifications_read(work: Work, body: InWorkspace) -> MarkedAll:
    """Marks the caller's notifications as read, in one workspace or in all."""
    return MarkedAll(commands.mark_all_read(work, body.workspace_id))


@route("DELETE /notifications/{id}", allow=account_holder, status=204)
def delete_notification(work: Work, notification_id: str) -> None:
    """Deletes a notification."""
    commands.delete_notification(work, number_in(notification_id, "notification"))


def _notification_response(shown: Shown) -> UserNotification:
    row, notice = shown.row, shown.row.notice
    return UserNotification(
        id=row.id,
        user_id=row.account_id,
        workspace_id=notice.workspace_id or None,
        doc_id=notice.doc_id or None,
        type=notice.reason,
        title=notice.title,
        body=shown.body,
        link_type=notice.link_type,
        link_id=notice.link_id,
        actor_id=notice.actor_id,
        read_at=row.read_at or None,
        created_at=row.created_at,
    )
