from msgspec import Struct

from attestary.api.documents.wire import Count, Mentions, Page, number_in, require_member
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import messages as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.items import existing_item
from attestary.projections.documents.messages import MessageRow, messages

route = Routes(DOCUMENTS, "Messages")


class MessageText(Struct):
    content: str


class NewMessage(MessageText, rename="camel"):
    reply_to_id: Count | None = None
    mentions: Mentions = None


class MessagePage(Page):
    before: Count | None = None
    after: Count | None = None


class ChatMessage(Struct, rename="camel"):
    id: int
    workspace_id: str
    author_id: str
    content: str
    reply_to_id: int | None
    edited_at: str | None
    created_at: str


class ChatMessages(Struct, rename="camel"):
    messages: list[ChatMessage]
    has_more: bool


@route("GET /workspaces/{workspaceId}/messages", allow=account_holder)
def list_messages(reader: Reader, caller: Caller, workspace_id: str, query: MessagePage) -> ChatMessages:
    """The latest, or those just `after` an id. A page runs from old to new."""
    require_member(reader, workspace_id, caller.account_id)
    bounds = {name: value for name, value in (("id <", query.before), ("id >", query.after)) if value is not None}
    size, order = query.size(50, 100), "id DESC" if query.after is None else "id"
    rows = reader.find(messages, {"workspace_id": workspace_id, "deleted_at": "", **bounds}, order, size + 1)
    return ChatMessages(sorted(map(_worded, rows[:size]), key=lambda message: message.id), len(rows) > size)


@route("POST /workspaces/{workspaceId}/messages", allow=account_holder, status=201)
def post_message(work: Work, workspace_id: str, body: NewMessage) -> ChatMessage:
    require_member(work, workspace_id, work.caller.account_id)
    number = commands.post_message(work, workspace_id, body.content, body.reply_to_id, body.mentions or [])
    return _worded(_row(work, str(number)))


@route("PATCH /messages/{id}", allow=account_holder)
def edit_message(work: Work, message_id: str, body: MessageText) -> ChatMessage:
    row = _row(work, message_id)
    commands.own_message(work, row.workspace_id, row.id).existing().edit(body.content)
    return _worded(_row(work, message_id))


@route("DELETE /messages/{id}", allow=account_holder, status=204)
def delete_message(work: Work, message_id: str) -> None:
    row = _row(work, message_id)
    commands.own_message(work, row.workspace_id, row.id).existing().delete()


def _row(reader: Reader, message_id: str) -> MessageRow:
    return existing_item(reader, messages, number_in(message_id, "message"), "message")


def _worded(row: MessageRow) -> ChatMessage:
    return ChatMessage(row.id, row.workspace_id, row.author_id, row.text, row.reply_to, row.edited_at, row.created_at)
