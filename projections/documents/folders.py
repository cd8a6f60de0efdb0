from msgspec import Struct

from attestary.domain.documents.folders import NodeAdded, NodeDeleted, NodeMoved, NodeRenamed
from attestary.domain.documents.items import missing
from attestary.domain.documents.labels import Label, Labelled
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.documents.access import Access


class NodeRow(Struct, frozen=True):
    id: str
    trail: str
    parent_id: str
    name: str
    doc_id: str
    deleted_at: str


@read_model(NodeRow, ("id",), ("trail", "deleted_at", "parent_id"))
def file_nodes(rows: Rows[NodeRow], event: NodeAdded | NodeRenamed | NodeMoved | NodeDeleted) -> None:
    node, deleted_at = event.node, event.header.time if isinstance(event, NodeDeleted) else ""
    rows.put(NodeRow(node.id, event.header.trail, node.parent_id, node.name, node.doc_id, deleted_at), node.id)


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
