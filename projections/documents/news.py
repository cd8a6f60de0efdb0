"""Words a change as the contract's workspace events."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import orjson

from attestary.domain.documents import comments, events, messages, suggestions, versions
from attestary.domain.documents.items import ItemEvent
from attestary.domain.documents.notifications import Notified
from attestary.domain.hashes import digest
from attestary.domain.log.event import Event
from attestary.domain.log.read_model import Entry, Reader
from attestary.domain.proofs.proof import ProofRecorded
from attestary.domain.times import unix_milliseconds
from attestary.domain.workspaces.events import MemberAdded, MemberRemoved
from attestary.projections.accounts.actors import account_behind
from attestary.projections.documents.comments import comment_in
from attestary.projections.documents.documents import DocumentRow, document_by_id, revisions_of
from attestary.projections.documents.messages import messages as message_rows
from attestary.projections.documents.suggestions import suggestions as suggestion_rows
from attestary.projections.documents.versions import versions as version_rows

Json = dict[str, Any]

_ACTIONS: dict[type[Event], tuple[str, str]] = {
    comments.CommentAdded: ("comment", "created"),
    comments.CommentRestored: ("comment", "created"),
    comments.CommentEdited: ("comment", "updated"),
    comments.CommentDeleted: ("comment", "deleted"),
    comments.ThreadResolved: ("comment", "resolved"),
    comments.ThreadReopened: ("comment", "reopened"),
    suggestions.SuggestionMade: ("suggestion", "created"),
    suggestions.SuggestionRestored: ("suggestion", "created"),
    suggestions.SuggestionExplained: ("suggestion", "updated"),
    suggestions.SuggestionReopened: ("suggestion", "updated"),
    suggestions.SuggestionResolved: ("suggestion", ""),
    suggestions.SuggestionDeleted: ("suggestion", "deleted"),
    versions.VersionSaved: ("version", "created"),
    versions.VersionRestored: ("version", "created"),
    versions.VersionRenamed: ("version", "renamed"),
    versions.VersionDeleted: ("version", "deleted"),
    versions.VersionApplied: ("version", "restored"),
    messages.MessagePosted: ("message", "created"),
    messages.MessageRestored: ("message", "created"),
    messages.MessageEdited: ("message", "updated"),
    messages.MessageDeleted: ("message", "deleted"),
    events.DocumentCreated: ("doc:updated", "created"),
    events.DocumentRenamed: ("doc:updated", "renamed"),
    events.DocumentTrashed: ("doc:updated", "deleted"),
    events.DocumentRestored: ("doc:updated", "restored"),
}


class News(NamedTuple):
    """It goes to one account wherever it is connected, or else to the members who may read the document."""

    message: Json
    workspace_id: str = ""
    document: DocumentRow | None = None
    account_id: str = ""


def news_of(reader: Reader, change: list[Event]) -> Iterator[News]:
    for event in sorted(change, key=lambda event: isinstance(event, Notified)):  # A notification follows its cause.
        header = event.header
        time = {"ts": unix_milliseconds(header.time)}
        if isinstance(event, Notified):
            about = {"notificationId": event.id, "notificationType": event.notice.reason, "title": event.notice.title}
            yield News({"type": "notification", "userId": header.trail, **about, **time}, account_id=header.trail)
        elif isinstance(event, MemberAdded | MemberRemoved):
            kind = f"workspace:member:{'added' if isinstance(event, MemberAdded) else 'removed'}"
            about = {"workspaceId": header.trail, "userId": event.account_id, "role": event.role}
            yield News({"type": kind, **about, **time}, header.trail)
        elif isinstance(event, ProofRecorded):
            sha256 = event.deed.file.sha256 if event.deed.file else digest(event.packet())
            about = {"proofId": event.id, "kind": event.deed.action, "sha256": sha256}
            for kind in "proof:added", "proof_added":  # The contract has it under both names.
                yield from _of_document(reader, header.trail, {"type": kind, **about, **time})
        elif isinstance(event, suggestions.SuggestionResolved) and event.with_all and not event.count:
            continue
        elif type(event) in _ACTIONS:
            kind, action = _ACTIONS[type(event)]
            message = {"type": kind, "action": action, "authorId": account_behind(reader, header.actor), **time}
            if kind == "message" and isinstance(event, ItemEvent):
                yield News(message | _of_message(reader, event, action), header.trail)
            elif document := document_by_id(reader, header.trail):
                message |= {"docId": document.id} | _details(reader, event, message, document)
                yield News(message, document.workspace_id, document)


def news_of_edits(reader: Reader, documents: list[DocumentRow]) -> Iterator[News]:
    revisions = revisions_of(reader, documents)
    for row in documents:
        about = {"revision": revisions[row.id].revision, "ts": unix_milliseconds(revisions[row.id].edited_at)}
        yield News({"type": "doc:updated", "action": "edited", "docId": row.id, **about}, row.workspace_id, row)


def news_told(doc_id: str, message: bytes, reader: Reader) -> Iterator[News]:
    return _of_document(reader, doc_id, orjson.loads(message))


def entries_of_change(reader: Reader, change: str) -> list[Entry]:
    return reader.entries_of(change)


def sizes_of(reader: Reader, trails: Collection[str]) -> dict[str, int]:
    """A trail that has grown may have news, or may have taken a right away."""
    return reader.trail_sizes(trails)


def _of_document(reader: Reader, doc_id: str, message: Json) -> Iterator[News]:
    if document := document_by_id(reader, doc_id):
        yield News(message | {"docId": doc_id}, document.workspace_id, document)


def _details(reader: Reader, event: Event, message: Json, document: DocumentRow) -> Json:
    stream, kind, action = event.header.stream, message["type"], message["action"]
    if kind == "comment" and (comment := comment_in(reader, document.id, event.header.key)):
        return {"commentId": comment.id, "threadId": comment.thread_id} | _said(event, action, comment.text)
    if kind == "version" and (version := reader.get(version_rows, stream)):
        about = {"versionId": version.id, "versionNumber": version.number, "name": version.name}
        return about | {"createdBy": message["authorId"]}
    if kind == "suggestion" and (suggestion := reader.get(suggestion_rows, stream)):
        about = {"suggestionId": suggestion.id, "changeType": suggestion.proposal.kind}
        if not isinstance(event, suggestions.SuggestionResolved):
            return about | {"status": "pending" if isinstance(event, suggestions.SuggestionMade) else suggestion.status}
        if event.with_all:
            return {"action": f"{event.verdict}_all", "count": event.count}
        return about | {"action": event.verdict, "status": event.verdict}
    return {"title": document.title}


def _of_message(reader: Reader, event: ItemEvent, action: str) -> Json:
    row = reader.get(message_rows, event.header.stream)
    return {"messageId": int(event.key), "replyToId": row and row.reply_to} | _said(
        event, action, row.text if row else ""
    )


def _said(event: Event, action: str, present_text: str) -> Json:
    return {"content": getattr(event, "text", present_text)} if action in ("created", "updated") else {}
