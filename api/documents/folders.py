from typing import Literal

from msgspec import UNSET, Struct, UnsetType

from attestary.api.documents.wire import Id, named_workspace
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import folders as commands
from attestary.commands.ports.work import Work
from attestary.domain.documents.folders import ROOT
from attestary.domain.documents.items import missing
from attestary.domain.errors import Invalid, NotFound
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import Access
from attestary.projections.documents.folders import NodeRow, children_for, file_nodes, name_of_node, node_for, visible
from attestary.projections.workspaces.members import membership

route = Routes(DOCUMENTS, "Files")


class Parent(Struct, rename="camel"):
    parent_id: str | None = None


class NewFolder(Parent, kw_only=True):
    name: str


class NewFiling(NewFolder, kw_only=True):
    doc_id: Id


class NodePatch(Struct, rename="camel"):
    name: str | UnsetType = UNSET
    parent_id: str | UnsetType | None = UNSET


class FileNode(Struct, rename="camel"):
    id: str
    parent_id: str | None
    kind: Literal["folder", "doc"]
    name: str
    doc_id: str | None
    has_children: bool
    deleted_at: str | UnsetType = UNSET


class FileNodes(Struct, rename="camel"):
    parent_id: str | None
    nodes: list[FileNode]


@route("GET /files/tree", allow=account_holder)
def list_file_nodes(call: Call, reader: Reader, query: Parent) -> FileNodes:
    """One folder of the workspace in X-Workspace-Id, or else of your private files. Folders come first."""
    access, parent_id = (
        Access(reader, call.caller.account_id),
        ROOT if query.parent_id in (None, "null") else query.parent_id,
    )
    trail = _tree(call, reader, parent_id)
    nodes = _worded(reader, access, children_for(reader, access, trail, [parent_id or ROOT]))
    return FileNodes(parent_id or None, sorted(nodes, key=lambda node: (node.kind == "doc", node.name.casefold())))


@route("GET /files/trash", allow=account_holder)
def list_deleted_file_nodes(call: Call, reader: Reader) -> list[FileNode]:
    access = Access(reader, call.caller.account_id)
    rows = reader.find(file_nodes, {"trail": _tree(call, reader, None), "deleted_at >": ""}, "deleted_at DESC")
    return _worded(reader, access, visible(access, rows))


@route("POST /files/folder", allow=account_holder, status=201)
def create_folder(call: Call, work: Work, body: NewFolder) -> FileNode:
    trail = _tree_to_add_to(call, work, body.parent_id)
    return _one(work, commands.create_folder(work, trail, body.parent_id or ROOT, body.name))


@route("POST /files/doc", allow=account_holder, status=201)
def file_document(call: Call, work: Work, body: NewFiling) -> FileNode:
    """Filing it again moves it."""
    trail = _tree_to_add_to(call, work, body.parent_id)
    return _one(work, commands.file_document(work, trail, body.parent_id or ROOT, body.doc_id, body.name))


@route("PATCH /files/{id}", allow=account_holder)
def change_file_node(work: Work, node_id: str, body: NodePatch) -> FileNode:
    """Renames it, moves it, or both. A `parentId` of null is the top."""
    parent_id = ROOT if body.parent_id is None else body.parent_id
    commands.change_node(work, _trail_of(work, node_id), node_id, body.name, parent_id)
    return _one(work, node_id)


@route("DELETE /files/{id}", allow=account_holder, status=204)
def delete_file_node(work: Work, node_id: str) -> None:
    """A folder must be empty. A document only leaves the files: it is not moved to the trash."""
    commands.delete_node(work, _trail_of(work, node_id), node_id)


@route("POST /files/{id}/restore", allow=account_holder)
def restore_file_node(work: Work, node_id: str) -> FileNode:
    commands.restore_node(work, _trail_of(work, node_id), node_id)
    return _one(work, node_id)


def _tree(call: Call, reader: Reader, parent_id: str | None) -> str:
    account_id = call.caller.account_id
    if workspace_id := named_workspace(call):
        membership(reader, workspace_id, account_id)
    if not parent_id:
        return workspace_id or account_id
    parent = node_for(reader, Access(reader, account_id), parent_id)
    if parent.deleted_at or workspace_id not in ("", parent.trail):
        raise missing("node")
    return parent.trail


def _tree_to_add_to(call: Call, reader: Reader, parent_id: str | None) -> str:
    try:
        return _tree(call, reader, parent_id)
    except NotFound:
        raise Invalid("invalid_parent", "`parentId` does not name a folder among these files.") from None


def _trail_of(work: Work, node_id: str) -> str:
    return node_for(work, Access(work, work.caller.account_id), node_id).trail


def _one(work: Work, node_id: str) -> FileNode:
    access = Access(work, work.caller.account_id)
    return _worded(work, access, [node_for(work, access, node_id)])[0]


def _worded(reader: Reader, access: Access, rows: list[NodeRow]) -> list[FileNode]:
    """All are of one tree."""
    children = children_for(reader, access, rows[0].trail, [row.id for row in rows]) if rows else []
    parents = {child.parent_id for child in children}
    return [
        FileNode(
            row.id,
            row.parent_id or None,
            "doc" if row.doc_id else "folder",
            name_of_node(reader, access, row),
            row.doc_id or None,
            row.id in parents,
            row.deleted_at or UNSET,
        )
        for row in rows
    ]
