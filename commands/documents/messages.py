from attestary.commands.documents.access import require_author
from attestary.commands.documents.notifications import notify
from attestary.commands.ports.work import Work
from attestary.domain.documents.items import remark
from attestary.domain.documents.messages import Message, MessagePosted
from attestary.domain.documents.notifications import Notice
from attestary.domain.errors import Invalid
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.documents.messages import live_message
from attestary.projections.workspaces.members import require_member


def post_message(work: Work, workspace_id: str, text: str, reply_to: int | None, mentions: list[str]) -> int:
    require_member(work, workspace_id, work.caller.account_id)
    workspace, author_id = work.load(Workspace, workspace_id), work.caller.account_id
    workspace.require(author_id, "viewer")
    if reply_to is not None and not work.load(Message, workspace_id, str(reply_to)).exists:
        raise Invalid("parent_not_found", "`replyToId` does not name a message in this workspace.")
    number = work.next_number()
    work.load(Message, workspace_id, str(number)).record(
        MessagePosted(author_id, remark(text, "The content"), reply_to)
    )
    notify(
        work,
        workspace.roles.keys() & mentions,
        Notice(
            reason="mention",
            link_type="message",
            link_id=str(number),
            doc_id="",
            workspace_id=workspace_id,
            actor_id=author_id,
        ),
    )
    return number


def own_message(work: Work, workspace_id: str, number: int | str) -> Message:
    message = work.load(Message, workspace_id, str(number))
    require_author(work, message.author_id, "messages")
    work.load(Workspace, workspace_id).require(work.caller.account_id, "viewer")
    return message


def edit_message(work: Work, number: int, text: str) -> None:
    own_message(work, live_message(work, number).workspace_id, number).existing().edit(text)


def delete_message(work: Work, number: int) -> None:
    own_message(work, live_message(work, number).workspace_id, number).existing().delete()
