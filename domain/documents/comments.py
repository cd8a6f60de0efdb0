from msgspec import Struct

from attestary.domain.documents.content.anchors import Anchor
from attestary.domain.documents.items import (
    Deletion,
    Item,
    ItemAdded,
    ItemDeleted,
    ItemEvent,
    ItemRestored,
    Outsider,
    remark,
)
from attestary.domain.errors import Forbidden
from attestary.domain.log.footprint import Footprint


class Selection(Struct, frozen=True):
    """What the author had selected. It has no anchor if the document did not hold that text there."""

    start: int | None = None
    end: int | None = None
    text: str | None = None
    anchor: Anchor | None = None


class CommentAdded(ItemAdded):
    TOPIC = "comment.added"
    TEXT = "Added comment {key}"
    PERSONAL = True
    author_id: str
    text: str
    root: int  # The first comment of its thread, which may be itself.
    parent: int | None
    selection: Selection
    mentions: list[str]
    outsider: Outsider | None = None  # Then `author_id` only brought it in.
    is_internal: bool = False

    def apply(self, comment: "Comment") -> None:
        comment.author_id, comment.text, comment.root = self.author_id, self.text, self.root
        comment.is_outsiders, comment.is_internal = self.outsider is not None, self.is_internal

    def footprint(self) -> Footprint:
        return super().footprint()._replace(needs=(("comment", str(self.parent), "replies"),) if self.parent else ())


class CommentEdited(ItemEvent):
    TOPIC = "comment.edited"
    TEXT = "Edited comment {key}"
    PART = ("text",)
    text: str
    previous: str

    def apply(self, comment: "Comment") -> None:
        comment.text = self.text

    def undo(self, comment: "Comment") -> None:
        comment.edit(self.previous)


class InternalSet(ItemEvent):
    TOPIC = "comment.internal_set"
    TEXT = "Marked a comment as {state}"
    PART = ("internal",)
    is_internal: bool

    @property
    def state(self) -> str:
        return "internal" if self.is_internal else "fit to send"

    def apply(self, comment: "Comment") -> None:
        comment.is_internal = self.is_internal

    def undo(self, comment: "Comment") -> None:
        comment.set_internal(not self.is_internal)


class ThreadResolved(ItemEvent):
    TOPIC = "comment.resolved"
    TEXT = "Resolved the thread of comment {key}"
    PART = ("resolution",)
    resolved_by: str

    def apply(self, comment: "Comment") -> None:
        comment.resolved_by = self.resolved_by

    def undo(self, comment: "Comment") -> None:
        comment.reopen()


class ThreadReopened(ItemEvent):
    TOPIC = "comment.reopened"
    TEXT = "Reopened the thread of comment {key}"
    PART = ("resolution",)
    was_resolved_by: str

    def apply(self, comment: "Comment") -> None:
        comment.resolved_by = None

    def undo(self, comment: "Comment") -> None:
        comment.resolve(self.was_resolved_by)


class CommentDeleted(ItemDeleted):
    TOPIC = "comment.deleted"
    TEXT = "Deleted comment {key}"


class CommentRestored(ItemRestored):
    TOPIC = "comment.restored"
    TEXT = "Restored comment {key}"


CommentEvent = (
    CommentAdded | InternalSet | CommentEdited | ThreadResolved | ThreadReopened | CommentDeleted | CommentRestored
)


class Comment(Item):
    """The first comment of a thread also holds whether the thread is resolved."""

    KIND = "comment"
    DELETION = Deletion(CommentDeleted, CommentRestored)

    author_id: str = ""
    text: str = ""
    root: int = 0
    resolved_by: str | None = None
    is_outsiders: bool = False
    is_internal: bool = False

    def set_internal(self, is_internal: bool) -> None:
        if is_internal != self.is_internal:
            self.record(InternalSet(is_internal))

    def edit(self, text: str) -> None:
        if self.is_outsiders:
            raise Forbidden("not_the_author", "This comment came in a Word file, and stays as its author wrote it.")
        if (text := remark(text, "The content")) != self.text:
            self.record(CommentEdited(text, self.text))

    def resolve(self, account_id: str) -> None:
        if not self.resolved_by:
            self.record(ThreadResolved(account_id))

    def reopen(self) -> None:
        if self.resolved_by:
            self.record(ThreadReopened(self.resolved_by))


def thread_id(root: int) -> str:
    return f"thread-{root}"
