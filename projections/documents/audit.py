"""A workspace's audit log, drawn from its own trail and from those of its documents."""

from typing import Any, NamedTuple

from msgspec import Struct

from attestary.domain.documents import comments, suggestions, versions
from attestary.domain.documents import events as documents
from attestary.domain.documents.folders import NodeAdded, NodeDeleted, NodeRestored
from attestary.domain.log.event import Event
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.times import unix_microseconds
from attestary.domain.workspaces import events as workspaces
from attestary.projections.documents.reach import documents_within

_REVIEW_ACTIONS: dict[type[Event], str] = {
    comments.CommentAdded: "comment:create",
    comments.CommentRestored: "comment:create",
    comments.CommentEdited: "comment:update",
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
ACTIONS = [
    *("member:add", "member:remove", "role:change"),
    *("folder:create", "folder:delete", "file:create", "file:delete", "file:restore"),
    *("doc:create", "doc:delete", "doc:restore"),
    *("doc:permission:grant", "doc:permission:update", "doc:permission:revoke"),
    *("suggestion:accept", "suggestion:reject", "suggestion:accept_all", "suggestion:reject_all"),
    *dict.fromkeys(_REVIEW_ACTIONS.values()),
]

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


class AuditRow(Struct, frozen=True):
    id: int  # Its time in microseconds, which rises strictly within a trail, and is the same after any replay.
    trail: str
    actor: str
    change: str
    action: str
    target_type: str
    target_id: str
    details: Details


class _Action(NamedTuple):
    action: str
    target_type: str
    target_id: str
    details: Details


@read_model(AuditRow, ("trail", "id"), ("trail", "action", "id"), ("trail", "target_type", "id"))
def audit_entries(
    rows: Rows[AuditRow], event: MemberEvent | DocumentEvent | ReviewEvent | NodeAdded | NodeDeleted
) -> None:
    header = event.header
    entry: _Action | None
    if isinstance(event, MemberEvent):
        action, details = _of_member(event)
        entry = _Action(action=action, target_type="user", target_id=event.account_id, details=details)
    elif isinstance(event, DocumentEvent):
        action, details = _of_document(event)
        entry = _Action(action=action, target_type="doc", target_id=header.trail, details=details)
    elif isinstance(event, NodeAdded | NodeDeleted):
        entry = _of_node(event)
    else:
        entry = _of_review(event, rows.get("1"))
    if entry:
        row = AuditRow(
            id=unix_microseconds(header.time),
            trail=header.trail,
            actor=header.actor,
            change=header.change,
            action=entry.action,
            target_type=entry.target_type,
            target_id=entry.target_id,
            details=entry.details,
        )
        rows.put(row, str(header.version))


def audited_trails(reader: Reader, workspace_id: str) -> list[str]:
    return [workspace_id, *documents_within(reader, workspace_id)]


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


def _of_node(event: NodeAdded | NodeDeleted) -> _Action:
    node, verb = event.node, "delete" if isinstance(event, NodeDeleted) else "create"
    kind, details = ("file", {"docId": node.doc_id}) if node.doc_id else ("folder", {"name": node.name})
    return _Action(
        action="file:restore" if isinstance(event, NodeRestored) else f"{kind}:{verb}",
        target_type=kind,
        target_id=node.id,
        details=details,
    )


def _of_review(event: ReviewEvent, first: AuditRow | None) -> _Action | None:
    """`first` is the entry of the item's creation, which says what the item is."""
    doc_id = event.header.trail
    target_id, details = (first.target_id, first.details) if first else (event.header.key, {"docId": doc_id})
    match event:
        case suggestions.SuggestionResolved(verdict):
            action = f"suggestion:{verdict.removesuffix('ed')}"
            if event.with_all:
                about = {"docId": doc_id, "count": event.count}
                return (
                    _Action(action=f"{action}_all", target_type="doc", target_id=doc_id, details=about)
                    if event.count
                    else None
                )
            return _Action(action=action, target_type="suggestion", target_id=target_id, details=details)
        case suggestions.SuggestionMade():
            details |= {"changeType": event.proposal.kind}
        case comments.CommentAdded():
            details |= {"threadId": comments.thread_id(event.root)}
        case versions.VersionSaved():
            target_id, details = str(event.id), details | {"versionNumber": int(event.key)}
    action = _REVIEW_ACTIONS[type(event)]
    return _Action(action=action, target_type=action.partition(":")[0], target_id=target_id, details=details)
