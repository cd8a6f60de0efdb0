from msgspec import Struct

from attestary.api.documents.wire import Mentions
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count, number_in
from attestary.api.http.operation import Routes
from attestary.api.http.paging import Page
from attestary.api.http.policies import account_holder
from attestary.commands.documents import messages as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.messages import MessageRow, live_message, message_page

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
    rows, has_more = message_page(
        reader, caller, workspace_id, before=query.before, after=query.after, limit=query.size(usual=50, most=100)
    )
    return ChatMessages(messages=[_message_response(row) for row in rows], has_more=has_more)


@route("POST /workspaces/{workspaceId}/messages", allow=account_holder, status=201)
def post_message(work: Work, workspace_id: str, body: NewMessage) -> ChatMessage:
    """Posts a message in a workspace's chat."""
    number = commands.post_message(
        work, workspace_id, text=body.content, reply_to=body.reply_to_id, mentions=body.mentions or []
    )
    return _message_response(live_message(work, number))


@route("PATCH /messages/{id}", allow=account_holder)
def edit_message(work: Work, message_id: str, body: MessageText) -> ChatMessage:
    """Changes the text of a chat message."""
    number = number_in(message_id, "message")
    commands.edit_message(work, number, body.content)
    return _message_response(live_message(work, number))


@route("DELETE /messages/{id}", allow=account_holder, status=204)
def delete_message(work: Work, message_id: str) -> None:
    """Deletes a chat message."""
    commands.delete_message(work, number_in(message_id, "message"))


def _message_response(row: MessageRow) -> ChatMessage:
    return ChatMessage(
        id=row.id,
        workspace_id=row.workspace_id,
        author_id=row.author_id,
        content=row.text,
        reply_to_id=row.reply_to,
        edited_at=row.edited_at,
        created_at=row.created_at,
    )
