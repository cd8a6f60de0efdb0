from msgspec import UNSET, UnsetType

from attestary.commands.documents.access import readable_document
from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import workspace_as
from attestary.domain.documents.access import no_document
from attestary.domain.documents.document import LONGEST_TITLE, Document
from attestary.domain.documents.folders import Node, Tree
from attestary.domain.documents.items import missing
from attestary.domain.documents.labels import Label
from attestary.domain.errors import Invalid, NotFound
from attestary.domain.ids import new_id
from attestary.domain.texts import one_line
from attestary.projections.documents.access import Access
from attestary.projections.documents.folders import node_for, tree_of


def tree_to_change(work: Work, trail: str) -> Tree:
    """A workspace's files, or the caller's own."""
    if trail != work.caller.account_id:
        workspace_as(work, trail, "editor")
    return work.load(Tree, trail)


def create_folder(work: Work, *, workspace_id: str, parent_id: str, name: str) -> str:
    node_id, trail = new_id(), _trail_to_add_to(work, workspace_id, parent_id)
    tree_to_change(work, trail).add(Node(node_id, parent_id, _name(name)))
    return node_id


def file_document(work: Work, doc_id: str, *, workspace_id: str, parent_id: str, name: str) -> str:
    """A document has one place in a tree, so filing it again moves it."""
    tree = tree_to_change(work, _trail_to_add_to(work, workspace_id, parent_id))
    if readable_document(work, doc_id) is None:
        raise no_document()
    if (place := tree.place_of(doc_id)) is None:
        tree.add(place := Node(id=new_id(), parent_id=parent_id, name="", doc_id=doc_id))
    change_node(work, place.id, name=name, parent_id=parent_id)
    return place.id


def change_node(work: Work, node_id: str, *, name: str | UnsetType, parent_id: str | UnsetType) -> None:
    trail = _trail_of(work, node_id)
    tree = tree_to_change(work, trail)
    node = tree.node(node_id)
    document = _document_at(work, node)
    if name is not UNSET and document:  # A title is not copied, so that the name follows a rename.
        work.load(Label, trail, node.doc_id).set("" if _name(name) == document.title else _name(name))
    elif name is not UNSET:
        tree.rename(node_id, _name(name))
    if parent_id is not UNSET:
        tree.move(node_id, parent_id)


def delete_node(work: Work, node_id: str) -> None:
    tree = tree_to_change(work, _trail_of(work, node_id))
    node = tree.node(node_id)
    _document_at(work, node)
    for child in tree.children(node_id):
        document = work.peek(Document, child.doc_id) if child.doc_id else None
        if document and (document.is_trashed or not document.version):  # Nobody sees it, so nobody could move it.
            tree.move(child.id, node.parent_id)
    tree.delete(node_id)


def restore_node(work: Work, node_id: str) -> None:
    tree = tree_to_change(work, _trail_of(work, node_id))
    tree.restore(node_id)
    _document_at(work, tree.node(node_id))


def purge_node(work: Work, node_id: str) -> None:
    """A document that had its place there stays."""
    work.caller.require_person()
    if (trail := _trail_of(work, node_id)) != work.caller.account_id:
        workspace_as(work, trail, "admin")
    work.load(Tree, trail).purge(node_id)


def _document_at(work: Work, node: Node) -> Document | None:
    document = readable_document(work, node.doc_id) if node.doc_id else None
    if node.doc_id and document is None:
        raise missing("node")
    return document


def _name(name: str) -> str:
    return one_line(name, "The name", LONGEST_TITLE)


def _trail_of(work: Work, node_id: str) -> str:
    return node_for(work, Access(work, work.caller.account_id), node_id).trail


def _trail_to_add_to(work: Work, workspace_id: str, parent_id: str) -> str:
    try:
        return tree_of(work, work.caller, workspace_id=workspace_id, parent_id=parent_id)
    except NotFound:
        raise Invalid("invalid_parent", "`parentId` does not name a folder among these files.") from None
