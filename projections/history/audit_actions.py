"""The contract's names for what an event did."""

from typing import Any, NamedTuple

from attestary.domain.documents import comments, suggestions, versions
from attestary.domain.documents import events as documents
from attestary.domain.documents.folders import NodeAdded, NodeDeleted, NodePurged, NodeRestored
from attestary.domain.history.custody import DocumentErased
from attestary.domain.log.event import Event
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces import events as workspaces
from attestary.projections.documents.comments import comments as comment_rows
from attestary.projections.documents.suggestions import suggestions as suggestion_rows
from attestary.projections.documents.versions import versions as version_rows

_REVIEW_ACTIONS: dict[type[Event], str] = {
    comments.CommentAdded: "comment:create",
    comments.CommentRestored: "comment:create",
    comments.CommentEdited: "comment:update",
    comments.InternalSet: "comment:update",
    comments.CommentDeleted: "comment:delete",
    comments.ThreadResolved: "comment:resolve",
    comments.ThreadReopened: "comment:reopen",
    suggestions.SuggestionMade: "suggestion:create",
    suggestions.SuggestionRestored: "suggestion:create",
    suggestions.SuggestionExplained: "suggestion:update",
    suggestions.SuggestionReopened: "suggestion:update",
    suggestions.SuggestionDeleted: "suggestion:delete",
    versions.VersionSaved: "version:create",
    versions.VersionRestored: "version:create",
    versions.VersionRenamed: "version:rename",
    versions.VersionDeleted: "version:delete",
    versions.VersionApplied: "version:restore",
}

Details = dict[str, Any]
MemberEvent = (
    workspaces.MemberAdded | workspaces.MemberRemoved | workspaces.RoleChanged | workspaces.OwnershipTransferred
)
DocumentEvent = (
    documents.DocumentCreated
    | documents.DocumentTrashed
    | documents.DocumentRestored
    | documents.PermissionSet
    | documents.WorkspaceAccessSet
)
ReviewEvent = comments.CommentEvent | suggestions.SuggestionEvent | versions.VersionEvent


class Action(NamedTuple):
    action: str
    target_type: str
    target_id: str
    details: Details


def contract_action(reader: Reader, event: Event | None) -> Action | None:
    """None for an event that the contract has no name for."""
    if isinstance(event, MemberEvent):
        action, details = _of_member(event)
        return Action(action=action, target_type="user", target_id=event.account_id, details=details)
    if isinstance(event, DocumentEvent):
        action, details = _of_document(event)
        return Action(action=action, target_type="doc", target_id=event.header.trail, details=details)
    if isinstance(event, DocumentErased):
        return Action(action="doc:permanent_delete", target_type="doc", target_id=event.doc_id, details={})
    if isinstance(event, NodePurged):
        kind = "file" if event.node.doc_id else "folder"
        return Action(action="file:permanent_delete", target_type=kind, target_id=event.node.id, details={})
    if isinstance(event, NodeAdded | NodeDeleted):
        return _of_node(event)
    return _of_review(reader, event) if isinstance(event, ReviewEvent) else None


def other_action(header: Header, workspace_id: str) -> Action:
    """It is named for its event's type, and its target is the workspace or the document that it happened in."""
    action = header.type.replace(".", ":")
    if header.trail == workspace_id:
        return Action(action=action, target_type="workspace", target_id=workspace_id, details={})
    return Action(action=action, target_type="doc", target_id=header.trail, details={"docId": header.trail})


def _of_member(event: MemberEvent) -> tuple[str, Details]:
    match event:
        case workspaces.MemberAdded():
            return "member:add", {"role": event.role}
        case workspaces.MemberRemoved():
            return "member:remove", {"role": event.role}
        case workspaces.RoleChanged():
            return "role:change", {"role": event.role, "previousRole": event.previous}
        case workspaces.OwnershipTransferred():
            return "role:change", {"role": "owner", "previousOwnerId": event.previous_id}


def _of_document(event: DocumentEvent) -> tuple[str, Details]:
    match event:
        case documents.DocumentCreated():
            return "doc:create", {"title": event.title}
        case documents.DocumentTrashed():
            return "doc:delete", {"title": event.title}
        case documents.DocumentRestored():
            return "doc:restore", {"title": event.title}
        case documents.WorkspaceAccessSet():
            return "doc:permission:update", {"workspaceAccess": event.access}
        case documents.PermissionSet(account_id, role, previous):
            verb = "grant" if previous is None else "revoke" if role is None else "update"
            return f"doc:permission:{verb}", {"userId": account_id, "role": role, "previousRole": previous}


def _of_node(event: NodeAdded | NodeDeleted) -> Action:
    node, verb = event.node, "delete" if isinstance(event, NodeDeleted) else "create"
    kind, details = ("file", {"docId": node.doc_id}) if node.doc_id else ("folder", {"name": node.name})
    return Action(
        action="file:restore" if isinstance(event, NodeRestored) else f"{kind}:{verb}",
        target_type=kind,
        target_id=node.id,
        details=details,
    )


def _of_review(reader: Reader, event: ReviewEvent) -> Action | None:
    doc_id, stream, target_id = event.header.trail, event.header.stream, event.header.key
    details: Details = {"docId": doc_id}
    if isinstance(event, suggestions.SuggestionResolved):
        action = f"suggestion:{event.verdict.removesuffix('ed')}"
        if event.with_all:
            details["count"] = event.count
            return Action(f"{action}_all", "doc", doc_id, details) if event.count else None
    else:
        action = _REVIEW_ACTIONS[type(event)]
    kind = action.partition(":")[0]
    if kind == "suggestion" and (suggestion := reader.get(suggestion_rows, stream)):
        details["changeType"] = suggestion.proposal.kind
    elif kind == "comment" and (comment := reader.get(comment_rows, stream)):
        details["threadId"] = comment.thread_id
    elif kind == "version" and (version := reader.get(version_rows, stream)):
        target_id, details["versionNumber"] = str(version.id), version.number
    return Action(action=action, target_type=kind, target_id=target_id, details=details)
