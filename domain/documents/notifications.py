from typing import Literal

from msgspec import Struct

from attestary.domain.documents.items import Deletion, Item, ItemDeleted, ItemEvent, ItemRestored
from attestary.domain.errors import Invalid
from attestary.domain.log.event import Event

Reason = Literal["mention", "comment_reply", "doc_shared", "suggestion_pending"]

_TITLES: dict[Reason, str] = {
    "mention": "You were mentioned in a {}",
    "comment_reply": "Somebody replied to your comment",
    "doc_shared": "A document was shared with you",
    "suggestion_pending": "A suggestion needs your review",
}


class Notice(Struct, frozen=True):
    """It only points. The words are looked up for each reader, so they go when access or the item goes."""

    reason: Reason
    link_type: Literal["comment", "suggestion", "doc", "message"]
    link_id: str
    doc_id: str
    workspace_id: str
    actor_id: str

    @property
    def title(self) -> str:
        return _TITLES[self.reason].format(self.link_type)


class Notified(Event):
    TOPIC = "notification.sent"
    TEXT = "Sent a notification"
    KEPT = ""
    id: int
    notice: Notice


class NotificationRead(ItemEvent):
    TOPIC = "notification.read"
    TEXT = "Read a notification"
    PART = ("read",)

    def apply(self, notification: "Notification") -> None:
        notification.is_read = True

    def undo(self, notification: "Notification") -> None:
        notification.record(NotificationUnread())


class NotificationUnread(ItemEvent):
    TOPIC = "notification.unread"
    TEXT = "Marked a notification as unread"
    PART = ("read",)

    def apply(self, notification: "Notification") -> None:
        notification.is_read = False

    def undo(self, notification: "Notification") -> None:
        notification.mark_read()


class NotificationDeleted(ItemDeleted):
    TOPIC = "notification.deleted"
    TEXT = "Deleted a notification"


class NotificationRestored(ItemRestored):
    TOPIC = "notification.restored"
    TEXT = "Restored a notification"


class Notification(Item):
    """It lies on the trail of the account that receives it."""

    KIND = "notification"
    DELETION = Deletion(NotificationDeleted, NotificationRestored)

    is_read: bool = False

    def mark_read(self) -> None:
        if self.is_read:
            raise Invalid("already_read", "This notification is already read.")
        self.record(NotificationRead())
