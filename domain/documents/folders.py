from dataclasses import field

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.documents.items import missing
from attestary.domain.errors import Conflict, Invalid
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.log.footprint import Footprint, Path
from attestary.domain.log.undo import Reversible

ROOT = ""


class Node(Struct, frozen=True):
    """A folder, or the place of a document. Only a folder has a name."""

    id: str
    parent_id: str
    name: str
    doc_id: str = ""


def _places(*folder_ids: str) -> tuple[Path, ...]:
    return tuple(("node", folder_id, "children") for folder_id in folder_ids if folder_id)


class _NodeEvent(Reversible):
    node: Node

    @property
    def what(self) -> str:
        return "a document" if self.node.doc_id else f"the folder “{self.node.name}”"

    def footprint(self) -> Footprint:
        return Footprint((("node", self.node.id),), _places(self.node.parent_id))


class NodeAdded(_NodeEvent):
    TOPIC = "tree.node_added"
    TEXT = "Added {what} to the files"

    def apply(self, tree: "Tree") -> None:
        tree.nodes[self.node.id] = self.node
        tree.trash.pop(self.node.id, None)

    def undo(self, tree: "Tree") -> None:
        tree.delete(self.node.id)


class NodeRestored(NodeAdded):
    TOPIC = "tree.node_restored"
    TEXT = "Restored {what} to the files"


class NodeDeleted(_NodeEvent):
    TOPIC = "tree.node_deleted"
    TEXT = "Removed {what} from the files"

    def apply(self, tree: "Tree") -> None:
        tree.trash[self.node.id] = tree.nodes.pop(self.node.id)

    def undo(self, tree: "Tree") -> None:
        tree.restore(self.node.id)


class NodePurged(Event):
    TOPIC = "tree.node_purged"
    TEXT = "Emptied a folder or a place out of the trash"
    node: Node

    def apply(self, tree: "Tree") -> None:
        del tree.trash[self.node.id]

    def footprint(self) -> Footprint:
        return Footprint((("node", self.node.id),))


class NodeRenamed(_NodeEvent):
    TOPIC = "tree.node_renamed"
    TEXT = "Gave {what} its name"
    previous: str

    def apply(self, tree: "Tree") -> None:
        tree.nodes[self.node.id] = self.node

    def undo(self, tree: "Tree") -> None:
        tree.rename(self.node.id, self.previous)

    def footprint(self) -> Footprint:
        return Footprint((("node", self.node.id, "name"),))


class NodeMoved(_NodeEvent):
    TOPIC = "tree.node_moved"
    TEXT = "Moved {what}"
    previous: str

    def apply(self, tree: "Tree") -> None:
        tree.nodes[self.node.id] = self.node

    def undo(self, tree: "Tree") -> None:
        if tree.lies_within(self.previous, self.node.id):
            raise Conflict("undo_blocked", "Its old folder has since been moved into it. Undo that first.")
        tree.move(self.node.id, self.previous)

    def footprint(self) -> Footprint:
        return Footprint((("node", self.node.id, "parent"),), _places(self.node.parent_id, self.previous))


class Tree(Aggregate):
    """The files of one workspace, or an account's private ones."""

    KIND = "tree"

    nodes: dict[str, Node] = field(default_factory=dict)
    trash: dict[str, Node] = field(default_factory=dict)

    def node(self, node_id: str) -> Node:
        if node_id not in self.nodes:
            raise missing("node")
        return self.nodes[node_id]

    def children(self, folder_id: str) -> list[Node]:
        return [node for node in self.nodes.values() if node.parent_id == folder_id]

    def place_of(self, doc_id: str) -> Node | None:
        return next((node for node in self.nodes.values() if node.doc_id == doc_id), None)

    def lies_within(self, node_id: str, folder_id: str) -> bool:
        while node_id != folder_id and node_id in self.nodes:
            node_id = self.nodes[node_id].parent_id
        return node_id == folder_id

    def add(self, node: Node) -> None:
        self._require_folder(node.parent_id)
        self.record(NodeAdded(node))

    def rename(self, node_id: str, name: str) -> None:
        if (node := self.node(node_id)).name != name:
            self.record(NodeRenamed(replace(node, name=name), node.name))

    def move(self, node_id: str, parent_id: str) -> None:
        node = self.node(node_id)
        self._require_folder(parent_id)
        if self.lies_within(parent_id, node_id):
            raise Invalid("folder_cycle", "A folder cannot be moved into itself, or into a folder that it holds.")
        if node.parent_id != parent_id:
            self.record(NodeMoved(replace(node, parent_id=parent_id), node.parent_id))

    def delete(self, node_id: str) -> None:
        if count := len(self.children(node_id)):
            raise Conflict("folder_not_empty", "Move or delete what this folder holds first.", childCount=count)
        self.record(NodeDeleted(self.node(node_id)))

    def restore(self, node_id: str) -> None:
        """It goes to the top if its folder is gone."""
        if (node := self.trash.get(node_id)) is None:
            raise missing("node")
        if node.doc_id and self.place_of(node.doc_id):
            raise Conflict("already_filed", "This document has since been given another place in the files.")
        self.record(NodeRestored(node if node.parent_id in self.nodes else replace(node, parent_id=ROOT)))

    def purge(self, node_id: str) -> None:
        if node_id in self.nodes:
            raise Conflict("not_in_trash", "Delete it first. Only what is in the trash can be deleted for ever.")
        if node_id not in self.trash:
            raise missing("node")
        self.record(NodePurged(self.trash[node_id]))

    def _require_folder(self, node_id: str) -> None:
        if node_id != ROOT and (node_id not in self.nodes or self.nodes[node_id].doc_id):
            raise Invalid("invalid_parent", "`parentId` does not name a folder among these files.")
