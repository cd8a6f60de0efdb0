"""The right that each inverse change needs."""

from attestary.commands.documents.access import (
    content_as,
    document_as,
    require_author,
    require_author_or_editor,
    require_right_to_mark,
)
from attestary.commands.documents.folders import tree_to_change
from attestary.commands.documents.messages import own_message
from attestary.commands.documents.permissions import require_right_to_set
from attestary.commands.ports.trails import UndoRights
from attestary.commands.ports.work import Work
from attestary.domain.documents import events
from attestary.domain.documents.comments import Comment, CommentEdited, InternalSet, ThreadReopened, ThreadResolved
from attestary.domain.documents.content.content import Content
from attestary.domain.documents.document import Document
from attestary.domain.documents.folders import Tree
from attestary.domain.documents.images import Image
from attestary.domain.documents.items import ItemDeleted, ItemEvent
from attestary.domain.documents.labels import Label
from attestary.domain.documents.links import Links
from attestary.domain.documents.messages import Message
from attestary.domain.documents.notifications import Notification
from attestary.domain.documents.page_layout import Pages
from attestary.domain.documents.suggestions import (
    Suggestion,
    SuggestionExplained,
    SuggestionReopened,
    SuggestionResolved,
)
from attestary.domain.documents.versions import Version
from attestary.domain.log.event import Event
from attestary.domain.negotiation.exchanges import WordExchange


def _document(work: Work, event: Event) -> None:
    doc_id = event.header.trail
    if isinstance(event, events.DocumentRenamed):
        document_as(work, doc_id, "editor")
    elif isinstance(event, events.PermissionSet):
        work.caller.require_person()
        require_right_to_set(work, doc_id, event.account_id, event.previous)
    elif isinstance(event, events.WorkspaceAccessSet):
        work.caller.require_person()
        document_as(work, doc_id, "owner")
    else:
        document_as(work, doc_id, "owner", trashed_too=True)


def _edited(work: Work, event: Event) -> None:
    content_as(work, event.header.trail, "editor")


def _comment(work: Work, event: ItemEvent) -> None:
    document_as(work, event.header.trail, "commenter")
    author_id = work.load(Comment, event.header.trail, event.key).author_id
    if isinstance(event, CommentEdited):
        require_author(work, author_id, "comments")
    elif isinstance(event, InternalSet):
        require_right_to_mark(work, event.header.trail, author_id, is_internal=not event.is_internal)
    elif not isinstance(event, ThreadResolved | ThreadReopened):
        _deletion(work, event, author_id)


def _suggestion(work: Work, event: ItemEvent) -> None:
    is_verdict = isinstance(event, SuggestionResolved | SuggestionReopened)
    document_as(work, event.header.trail, "editor" if is_verdict else "commenter")
    author_id = work.load(Suggestion, event.header.trail, event.key).author_id
    if isinstance(event, SuggestionExplained) and event.header.actor != work.caller.actor:
        require_author(work, author_id, "suggestions")
    else:
        _deletion(work, event, author_id)


def _deletion(work: Work, event: ItemEvent, author_id: str) -> None:
    """An author cannot bring back what an editor removed."""
    if isinstance(event, ItemDeleted) and event.header.actor not in (work.caller.actor, f"user:{author_id}"):
        document_as(work, event.header.trail, "editor")
    require_author_or_editor(work, event.header.trail, author_id)


def _tree(work: Work, event: Event) -> None:
    tree_to_change(work, event.header.trail)


def _message(work: Work, event: ItemEvent) -> None:
    own_message(work, event.header.trail, event.key)


def _notification(work: Work, event: Event) -> None:
    require_author(work, event.header.trail, "notifications")


UNDO_RIGHTS: UndoRights = {
    Document: _document,
    Content: _edited,
    Version: _edited,
    Links: _edited,
    Image: _edited,
    Pages: _edited,
    WordExchange: _edited,
    Comment: _comment,
    Suggestion: _suggestion,
    Tree: _tree,
    Label: _tree,
    Message: _message,
    Notification: _notification,
}
