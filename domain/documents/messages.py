from attestary.domain.documents.items import Deletion, Item, ItemAdded, ItemDeleted, ItemEvent, ItemRestored, remark


class MessagePosted(ItemAdded):
    TOPIC = "message.posted"
    TEXT = "Posted message {key}"
    PERSONAL = True
    author_id: str
    text: str
    reply_to: int | None

    def apply(self, message: "Message") -> None:
        message.author_id, message.text = self.author_id, self.text


class MessageEdited(ItemEvent):
    TOPIC = "message.edited"
    TEXT = "Edited message {key}"
    PART = ("text",)
    text: str
    previous: str

    def apply(self, message: "Message") -> None:
        message.text = self.text

    def undo(self, message: "Message") -> None:
        message.edit(self.previous)


class MessageDeleted(ItemDeleted):
    TOPIC = "message.deleted"
    TEXT = "Deleted message {key}"


class MessageRestored(ItemRestored):
    TOPIC = "message.restored"
    TEXT = "Restored message {key}"


class Message(Item):
    """A line of a workspace's chat."""

    KIND = "message"
    DELETION = Deletion(MessageDeleted, MessageRestored)

    author_id: str = ""
    text: str = ""

    def edit(self, text: str) -> None:
        if (text := remark(text, "The content")) != self.text:
            self.record(MessageEdited(text, self.text))
