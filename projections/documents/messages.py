from msgspec import Struct

from attestary.domain.documents.messages import MessageDeleted, MessageEdited, MessagePosted, MessageRestored
from attestary.domain.log.read_model import Rows, read_model


class MessageRow(Struct, frozen=True):
    id: int
    workspace_id: str
    author_id: str
    text: str
    reply_to: int | None
    created_at: str
    edited_at: str | None = None
    deleted_at: str = ""


@read_model(MessageRow, ("id",), ("workspace_id", "deleted_at", "id"))
def messages(rows: Rows[MessageRow], event: MessagePosted | MessageEdited | MessageDeleted | MessageRestored) -> None:
    time = event.header.time
    match event:
        case MessagePosted(author_id, text, reply_to):
            rows.put(MessageRow(int(event.key), event.header.trail, author_id, text, reply_to, time))
        case MessageEdited():
            rows.update(text=event.text, edited_at=time)
        case _:
            rows.update(deleted_at=time if isinstance(event, MessageDeleted) else "")
