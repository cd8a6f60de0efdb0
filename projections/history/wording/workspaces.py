"""A workspace, its members, and what guards its history, in words."""

from attestary.domain.history.custody import AccountErased, DocumentErased, HoldPlaced
from attestary.domain.history.downloads import Downloaded
from attestary.domain.log.event import Event
from attestary.domain.log.sentences import sentence
from attestary.domain.workspaces import events
from attestary.projections.history.names import Names
from attestary.projections.history.wording.words import Subject, Words, one_change


def workspace_words(event: Event, names: Names) -> Words | None:
    workspace = Subject("the workspace", event.header.trail)

    def told(subject: Subject, field: str, *, before: str | None = None, after: str | None = None) -> Words:
        return one_change(sentence(event, names.person), subject, field, before=before, after=after)

    def member(account_id: str) -> Subject:
        return Subject(f"the member {names.person(account_id)}", account_id)

    match event:
        case events.WorkspaceCreated():
            return told(workspace, "name", after=event.name)
        case events.WorkspaceRenamed():
            return told(workspace, "name", before=event.previous, after=event.name)
        case events.WorkspaceDescribed():
            return told(workspace, "description", before=event.previous, after=event.description)
        case events.MemberAdded():
            return told(member(event.account_id), "role", after=event.role)
        case events.RoleChanged():
            return told(member(event.account_id), "role", before=event.previous, after=event.role)
        case events.MemberRemoved():
            return told(member(event.account_id), "role", before=event.role)
        case events.OwnershipTransferred():
            before, after = names.person(event.previous_id), names.person(event.account_id)
            return told(workspace, "owner", before=before, after=after)
    return None


def custody_words(event: Event, names: Names) -> Words | None:
    match event:
        case HoldPlaced():
            return one_change(event.TEXT, Subject("the legal hold", event.header.trail), "reason", after=event.reason)
        case DocumentErased():
            return one_change(event.TEXT, Subject("an erased document", event.doc_id), "id", before=event.doc_id)
        case AccountErased():
            return one_change(event.TEXT, Subject("an erased account", event.account_id), "id", before=event.account_id)
        case Downloaded(sha256=str()):
            subject = Subject(event.what, event.thing_id)
            return one_change(sentence(event, names.person), subject, "SHA-256", after=event.sha256)
    return None
