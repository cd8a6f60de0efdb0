from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.messages import MessageDeleted, MessageEdited, MessagePosted, MessageRestored
from attestary.domain.log.read_model import Reader, Rows, Where, read_model
from attestary.projections.documents.items import existing_item
from attestary.projections.workspaces.members import require_member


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
            rows.put(
                MessageRow(
                    id=int(event.key),
                    workspace_id=event.header.trail,
                    author_id=author_id,
                    text=text,
                    reply_to=reply_to,
                    created_at=time,
                )
            )
        case MessageEdited():
            rows.update(text=event.text, edited_at=time)
        case _:
            rows.update(deleted_at=time if isinstance(event, MessageDeleted) else "")


def live_message(reader: Reader, number: int) -> MessageRow:
    return existing_item(reader, messages, number, "message")


def message_page(
    reader: Reader, caller: Caller, workspace_id: str, *, before: int | None, after: int | None, limit: int
) -> tuple[list[MessageRow], bool]:
    """The latest, or those just after an id, from old to new; and whether there are more."""
    require_member(reader, workspace_id, caller.account_id)
    bounds = {name: value for name, value in (("id <", before), ("id >", after)) if value is not None}
    where: Where = {"workspace_id": workspace_id, "deleted_at": "", **bounds}
    rows = reader.find(messages, where, "id DESC" if after is None else "id", limit + 1)
    return sorted(rows[:limit], key=lambda row: row.id), len(rows) > limit
