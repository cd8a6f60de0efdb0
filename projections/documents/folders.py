from typing import NamedTuple

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.folders import NodeAdded, NodeDeleted, NodeMoved, NodePurged, NodeRenamed
from attestary.domain.documents.items import missing
from attestary.domain.documents.labels import Label, Labelled
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.documents.access import Access
from attestary.projections.workspaces.members import membership


class NodeRow(Struct, frozen=True):
    id: str
    trail: str
    parent_id: str
    name: str
    doc_id: str
    deleted_at: str


class NodeView(NamedTuple):
    row: NodeRow
    name: str
    has_children: bool


@read_model(NodeRow, ("id",), ("trail", "deleted_at", "parent_id"))
def file_nodes(rows: Rows[NodeRow], event: NodeAdded | NodeRenamed | NodeMoved | NodeDeleted | NodePurged) -> None:
    if isinstance(event, NodePurged):
        rows.delete(event.node.id)
        return
    node, deleted_at = event.node, event.header.time if isinstance(event, NodeDeleted) else ""
    rows.put(
        NodeRow(
            id=node.id,
            trail=event.header.trail,
            parent_id=node.parent_id,
            name=node.name,
            doc_id=node.doc_id,
            deleted_at=deleted_at,
        ),
        node.id,
    )


class LabelRow(Struct, frozen=True):
    trail: str
    doc_id: str
    name: str


@read_model(LabelRow, ("doc_id",))
def file_labels(rows: Rows[LabelRow], event: Labelled) -> None:
    rows.put(LabelRow(event.header.trail, event.header.key, event.name))


def name_of_node(reader: Reader, access: Access, row: NodeRow) -> str:
    if document := access.readable(row.doc_id) if row.doc_id else None:
        label = reader.get(file_labels, Label.stream(row.trail, row.doc_id))
        return label.name if label and label.name else document.title
    return row.name


def node_for(reader: Reader, access: Access, node_id: str) -> NodeRow:
    """Even a deleted one, if it is among files that the account may see."""
    for row in reader.find(file_nodes, {"id": node_id}):
        if row.trail == access.account_id or access.is_member(row.trail):
            return row
    raise missing("node")


def children_for(reader: Reader, access: Access, trail: str, folder_ids: list[str]) -> list[NodeRow]:
    return visible(access, reader.find(file_nodes, {"trail": trail, "deleted_at": "", "parent_id IN": folder_ids}))


def visible(access: Access, rows: list[NodeRow]) -> list[NodeRow]:
    return [row for row in rows if not row.doc_id or access.readable(row.doc_id)]


def tree_of(reader: Reader, caller: Caller, *, workspace_id: str, parent_id: str | None) -> str:
    """The trail whose files are meant: the parent's, else the workspace's, else the caller's own."""
    if workspace_id:
        membership(reader, workspace_id, caller.account_id)
    if not parent_id:
        return workspace_id or caller.account_id
    parent = node_for(reader, Access(reader, caller.account_id), parent_id)
    if parent.deleted_at or workspace_id not in ("", parent.trail):
        raise missing("node")
    return parent.trail


def folder_contents(reader: Reader, caller: Caller, *, workspace_id: str, parent_id: str) -> list[NodeView]:
    """Folders come first."""
    access, trail = (
        Access(reader, caller.account_id),
        tree_of(reader, caller, workspace_id=workspace_id, parent_id=parent_id),
    )
    views = _views(reader, access, children_for(reader, access, trail, [parent_id]))
    return sorted(views, key=lambda view: (bool(view.row.doc_id), view.name.casefold()))


def deleted_nodes(reader: Reader, caller: Caller, workspace_id: str) -> list[NodeView]:
    access, trail = (
        Access(reader, caller.account_id),
        tree_of(reader, caller, workspace_id=workspace_id, parent_id=None),
    )
    rows = reader.find(file_nodes, {"trail": trail, "deleted_at >": ""}, "deleted_at DESC")
    return _views(reader, access, visible(access, rows))


def node_view(reader: Reader, caller: Caller, node_id: str) -> NodeView:
    access = Access(reader, caller.account_id)
    return _views(reader, access, [node_for(reader, access, node_id)])[0]


def _views(reader: Reader, access: Access, rows: list[NodeRow]) -> list[NodeView]:
    """All are of one tree."""
    children = children_for(reader, access, rows[0].trail, [row.id for row in rows]) if rows else []
    parents = {child.parent_id for child in children}
    return [NodeView(row, name_of_node(reader, access, row), has_children=row.id in parents) for row in rows]
