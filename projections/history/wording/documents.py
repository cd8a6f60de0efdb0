"""Documents, who may open them, their links and their places in the files, in words."""

from attestary.domain.documents import events, folders
from attestary.domain.documents.labels import Labelled
from attestary.domain.documents.links import LinkAdded, LinkRemoved
from attestary.domain.log.event import Event
from attestary.domain.log.sentences import sentence
from attestary.projections.history.names import Names
from attestary.projections.history.wording.words import Subject, Words, one_change

_USUAL_ACCESS = "as their roles allow"


def document_subject(doc_id: str, names: Names) -> Subject:
    return Subject(names.document(doc_id), doc_id)


def document_words(event: Event, names: Names) -> Words | None:
    if isinstance(event, folders.NodeAdded | folders.NodeDeleted | folders.NodeRenamed | folders.NodeMoved):
        return _of_node(event, names)
    if not event.TOPIC.startswith(("document.", "links.", "label.")):
        return None
    text, subject = sentence(event, names.person), document_subject(event.header.trail, names)
    match event:
        case events.DocumentCreated():
            return one_change(f"Created the document “{event.title}”", subject, "title", after=event.title)
        case events.DocumentRenamed():
            return one_change(text, subject, "title", before=event.previous, after=event.title)
        case events.DocumentTrashed() | events.DocumentRestored():
            is_trashed = isinstance(event, events.DocumentTrashed)
            return one_change(text, subject, "in the trash", before=not is_trashed, after=is_trashed)
        case events.PermissionSet(account_id, role, previous):
            person = names.person(account_id)
            text = f"Made {person} {role} of {subject.name}" if role else f"Took away the access of {person}"
            return one_change(text, subject, f"role of {person}", before=previous, after=role)
        case events.WorkspaceAccessSet():
            before, after = event.previous or _USUAL_ACCESS, event.access or _USUAL_ACCESS
            text = f"Set the access of the workspace's members to “{after}”"
            return one_change(text, subject, "access of the workspace's members", before=before, after=after)
        case LinkAdded():
            target = names.document(event.link.to_doc_id)
            return one_change(f"Linked to {target}", subject, "link", after=target)
        case LinkRemoved():
            target = names.document(event.link.to_doc_id)
            return one_change(f"Removed the link to {target}", subject, "link", before=target)
        case Labelled() if names.sight.may_read(event.header.key):
            subject = document_subject(event.header.key, names)
            text = f"Changed the name that {subject.name} has in the files"
            return one_change(text, subject, "name in the files", before=event.previous, after=event.name)
    return None


def _of_node(
    event: folders.NodeAdded | folders.NodeDeleted | folders.NodeRenamed | folders.NodeMoved, names: Names
) -> Words:
    node, trail = event.node, event.header.trail
    subject = document_subject(node.doc_id, names) if node.doc_id else Subject(event.what, node.id)
    text, folder = event.TEXT.format(what=subject.name), names.folder(trail, node.parent_id)
    match event:
        case folders.NodeRenamed():
            text = f"Renamed the folder “{event.previous}” to “{node.name}”"
            return one_change(text, subject, "name", before=event.previous, after=node.name)
        case folders.NodeMoved():
            text += f" into “{folder}”" if node.parent_id else f" to {folder}"
            return one_change(text, subject, "folder", before=names.folder(trail, event.previous), after=folder)
        case folders.NodeDeleted():
            return one_change(text, subject, "folder", before=folder)
    return one_change(text, subject, "folder", after=folder)
