from itertools import islice

from msgspec import Struct

from attestary.api.documents.wire import Count, Page, number_in
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents.notifications import own_notification
from attestary.commands.ports.work import Work
from attestary.domain.documents.notifications import Notification, Reason
from attestary.domain.errors import Forbidden
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.items import existing_item
from attestary.projections.documents.notifications import Shown, notifications, shown_to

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
def list_notifications(call: Call, query: NotificationFilter) -> UserNotifications:
    """Newest first. One about a thing that is deleted, or that you may no longer read, is left out."""
    account_id, size = call.caller.account_id, query.size(50, 100)

    def read(reader: Reader) -> UserNotifications:
        found = list(
            islice(shown_to(reader, account_id, query.workspace_id, query.unread_only, query.before), size + 1)
        )
        unread = len(_unread(reader, account_id, query.workspace_id))
        return UserNotifications(unread, [_worded(one) for one in found[:size]], len(found) > size)

    return call.read(read)


@route("GET /notifications/count", allow=account_holder)
def count_unread_notifications(call: Call, query: InWorkspace) -> Unread:
    return Unread(len(call.read(lambda reader: _unread(reader, call.caller.account_id, query.workspace_id))))


@route("POST /notifications/{id}/read", allow=account_holder)
def mark_notification_read(work: Work, notification_id: str) -> MarkedOne:
    _own(work, notification_id).mark_read()
    return MarkedOne()


@route("POST /notifications/read-all", allow=account_holder)
def mark_all_notifications_read(work: Work, body: InWorkspace) -> MarkedAll:
    work.lock(work.caller.account_id)
    unread = _unread(work, work.caller.account_id, body.workspace_id)
    for number in unread:
        own_notification(work, number).mark_read()
    return MarkedAll(len(unread))


@route("DELETE /notifications/{id}", allow=account_holder, status=204)
def delete_notification(work: Work, notification_id: str) -> None:
    _own(work, notification_id).delete()


def _unread(reader: Reader, account_id: str, workspace_id: str | None) -> list[int]:
    return [row.id for row, _ in shown_to(reader, account_id, workspace_id, unread_only=True)]


def _own(work: Work, notification_id: str) -> Notification:
    row = existing_item(work, notifications, number_in(notification_id, "notification"), "notification")
    if row.account_id != work.caller.account_id:
        raise Forbidden("not_yours", "This notification is somebody else's.")
    return own_notification(work, row.id)


def _worded(shown: Shown) -> UserNotification:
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
