"""A workspace's audit log, drawn from its own trail and from those of its documents."""

from typing import Any

from msgspec import Struct

from attestary.domain.documents import events as documents
from attestary.domain.documents.folders import NodeAdded, NodeDeleted, NodeRestored
from attestary.domain.log.read_model import Rows, read_model
from attestary.domain.times import unix_microseconds
from attestary.domain.workspaces import events as workspaces

ACTIONS = [
    "member:add",
    "member:remove",
    "role:change",
    "doc:create",
    "doc:delete",
    "doc:restore",
    "folder:create",
    "folder:delete",
    "file:create",
    "file:delete",
    "file:restore",
    "doc:permission:grant",
    "doc:permission:update",
    "doc:permission:revoke",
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


class AuditRow(Struct, frozen=True):
    id: int  # Its time in microseconds, which rises strictly within a trail, and is the same after any replay.
    workspace_id: str
    actor: str
    change: str
    action: str
    target_type: str
    target_id: str
    details: Details


@read_model(AuditRow, ("workspace_id", "id"), ("workspace_id", "action", "id"), ("workspace_id", "target_type", "id"))
def audit_entries(rows: Rows[AuditRow], event: MemberEvent | DocumentEvent | NodeAdded | NodeDeleted) -> None:
    header = event.header
    if isinstance(event, MemberEvent):
        workspace_id, (action, details), target = header.trail, _of_member(event), ("user", event.account_id)
    elif isinstance(event, NodeAdded | NodeDeleted):
        kind = "file" if event.node.doc_id else "folder"
        verb = "delete" if isinstance(event, NodeDeleted) else "create"
        action = "file:restore" if isinstance(event, NodeRestored) else f"{kind}:{verb}"
        details = {"docId": event.node.doc_id} if event.node.doc_id else {"name": event.node.name}
        workspace_id, target = header.trail, (kind, event.node.id)
    else:
        created = event if isinstance(event, documents.DocumentCreated) else rows.get("1")
        assert created
        workspace_id, (action, details), target = created.workspace_id, _of_document(event), ("doc", header.trail)
    row = AuditRow(unix_microseconds(header.time), workspace_id, header.actor, header.change, action, *target, details)
    rows.put(row, str(header.version))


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
