"""Comments, messages, suggestions, versions and images, in words."""

from attestary.domain.documents import comments, images, messages, suggestions, versions
from attestary.domain.documents.assents import Assented
from attestary.domain.documents.items import ItemAdded, ItemDeleted
from attestary.domain.documents.suggestions import Proposal
from attestary.domain.log.event import Event
from attestary.projections.documents.comments import comments as comment_rows
from attestary.projections.documents.messages import messages as message_rows
from attestary.projections.documents.suggestions import suggestions as suggestion_rows
from attestary.projections.documents.versions import versions as version_rows
from attestary.projections.history.names import Names, quoted
from attestary.projections.history.wording.words import Subject, Words, one_change

_DEEDS: dict[type[Event], str] = {
    comments.CommentAdded: "Added",
    comments.CommentEdited: "Edited",
    comments.InternalSet: "Changed who may be sent",
    comments.ThreadResolved: "Resolved the thread of",
    comments.ThreadReopened: "Reopened the thread of",
    comments.CommentDeleted: "Deleted",
    comments.CommentRestored: "Restored",
    messages.MessagePosted: "Posted",
    messages.MessageEdited: "Edited",
    messages.MessageDeleted: "Deleted",
    messages.MessageRestored: "Restored",
    suggestions.SuggestionMade: "Made",
    suggestions.SuggestionExplained: "Changed the reason for",
    suggestions.SuggestionResolved: "Decided on",
    suggestions.SuggestionReopened: "Reopened",
    suggestions.SuggestionDeleted: "Deleted",
    suggestions.SuggestionRestored: "Restored",
    versions.VersionSaved: "Saved",
    versions.VersionRenamed: "Renamed",
    versions.VersionApplied: "Went back to",
    versions.VersionDeleted: "Deleted",
    versions.VersionRestored: "Brought back",
    images.ImageAdded: "Added",
    images.ImageDeleted: "Deleted",
    images.ImageRestored: "Restored",
}


def review_words(event: Event, names: Names) -> Words | None:
    if isinstance(event, Assented):
        subject = Subject(f"version {event.number}", str(event.version_id))
        text = f"Assented to {subject.name} (not a qualified electronic signature)"
        return one_change(text, subject, "SHA-256", after=event.sha256)
    if type(event) not in _DEEDS:
        return None
    subject = Subject(_name(event, names), event.header.key)
    return _of_item(event, names, f"{_DEEDS[type(event)]} {subject.name}", subject)


def _of_item(event: Event, names: Names, text: str, subject: Subject) -> Words:
    match event:
        case comments.InternalSet():
            text = f"Marked {subject.name} as {event.state}"
            return one_change(text, subject, "internal", before=not event.is_internal, after=event.is_internal)
        case comments.CommentAdded():
            about = f", on {quoted(event.selection.text)}" if event.selection.text else ""
            return one_change(text + about, subject, "text", after=event.text)
        case messages.MessagePosted():
            return one_change(text, subject, "text", after=event.text)
        case comments.CommentEdited() | messages.MessageEdited():
            return one_change(text, subject, "text", before=event.previous, after=event.text)
        case comments.ThreadResolved() | comments.ThreadReopened():
            is_resolved = isinstance(event, comments.ThreadResolved)
            return one_change(text, subject, "resolved", before=not is_resolved, after=is_resolved)
        case (
            suggestions.SuggestionMade()
            | suggestions.SuggestionExplained()
            | suggestions.SuggestionResolved()
            | suggestions.SuggestionReopened()
        ):
            return _of_suggestion(event, text, subject)
        case versions.VersionRenamed():
            return one_change(text, subject, "name", before=event.previous, after=event.name)
        case versions.VersionSaved():
            row = names.reader.get(version_rows, event.header.stream)
            return one_change(text, subject, "SHA-256", after=row.sha256 if row else None)
        case images.ImageAdded():
            return one_change(text, subject, "SHA-256", after=event.sha256)
        case ItemDeleted() | ItemAdded():
            is_deleted = isinstance(event, ItemDeleted)
            return one_change(text, subject, "deleted", before=not is_deleted, after=is_deleted)
    return Words(text, subject)


def withheld_review_words(event: Event, _names: Names) -> Words | None:
    if type(event) not in _DEEDS:
        return None
    kind = event.TOPIC.partition(".")[0]
    subject = Subject("an image" if kind == "image" else f"a {kind}", event.header.key)
    since = "" if isinstance(event, ItemDeleted) else " that is now deleted"
    return Words(f"{_DEEDS[type(event)]} {subject.name}{since}", subject)


def _of_suggestion(event: Event, text: str, subject: Subject) -> Words:
    match event:
        case suggestions.SuggestionMade(proposal=proposal):
            reason = [subject.diff("reason", None, event.comment)] if event.comment else []
            return Words(text, subject, [subject.diff("proposal", proposal.original, proposal.proposed), *reason])
        case suggestions.SuggestionExplained():
            return one_change(text, subject, "reason", before=event.previous, after=event.comment)
        case suggestions.SuggestionResolved(verdict):
            return one_change(f"{verdict.title()} {subject.name}", subject, "status", before="pending", after=verdict)
        case suggestions.SuggestionReopened():
            return one_change(text, subject, "status", before=event.was, after="pending")
    return Words(text, subject)


def _name(event: Event, names: Names) -> str:
    reader, header, kind = names.reader, event.header, event.TOPIC.partition(".")[0]
    match event:
        case comments.CommentAdded() | comments.CommentEdited() | messages.MessagePosted() | messages.MessageEdited():
            return f"the {kind} {quoted(event.text)}"
        case versions.VersionSaved() | versions.VersionRenamed():
            return _version(header.key, event.name)
    if kind == "version":
        saved = reader.get(version_rows, header.stream)
        return _version(header.key, saved.name if saved else None)
    if kind == "suggestion" and (suggestion := reader.get(suggestion_rows, header.stream)):
        return f"the suggestion to {_proposed(suggestion.proposal)}"
    if kind == "comment" and (comment := reader.get(comment_rows, header.stream)):
        return f"the comment {quoted(comment.text)}"
    if kind == "message" and (message := reader.get(message_rows, header.stream)):
        return f"the message {quoted(message.text)}"
    return "an image" if kind == "image" else f"a {kind}"


def _version(number: str, name: str | None) -> str:
    return f"version {number}, “{name}”" if name else f"version {number}"


def _proposed(proposal: Proposal) -> str:
    old, new = quoted(proposal.original or ""), quoted(proposal.proposed or "")
    return {"insert": f"insert {new}", "delete": f"delete {old}", "replace": f"replace {old} with {new}"}[proposal.kind]
