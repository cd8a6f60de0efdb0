from attestary.commands.documents.access import require_author
from attestary.commands.documents.notifications import notify
from attestary.commands.ports.work import Work
from attestary.domain.documents.items import remark
from attestary.domain.documents.messages import Message, MessagePosted
from attestary.domain.documents.notifications import Notice
from attestary.domain.errors import Invalid
from attestary.domain.workspaces.workspace import Workspace


def post_message(work: Work, workspace_id: str, text: str, reply_to: int | None, mentions: list[str]) -> int:
    workspace, author_id = work.load(Workspace, workspace_id), work.caller.account_id
    workspace.require(author_id, "viewer")
    if reply_to is not None and not work.load(Message, workspace_id, str(reply_to)).exists:
        raise Invalid("parent_not_found", "`replyToId` does not name a message in this workspace.")
    number = work.next_number()
    work.load(Message, workspace_id, str(number)).record(
        MessagePosted(author_id, remark(text, "The content"), reply_to)
    )
    notify(
        work, workspace.roles.keys() & mentions, Notice("mention", "message", str(number), "", workspace_id, author_id)
    )
    return number


def own_message(work: Work, workspace_id: str, number: int | str) -> Message:
    message = work.load(Message, workspace_id, str(number))
    require_author(work, message.author_id, "messages")
    work.load(Workspace, workspace_id).require(work.caller.account_id, "viewer")
    return message
