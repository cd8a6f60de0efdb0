from typing import Literal

from msgspec import UNSET, Struct, UnsetType

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Id
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import folders as commands
from attestary.commands.ports.work import Work
from attestary.domain.documents.folders import ROOT
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.folders import (
    NodeView,
    deleted_nodes,
    folder_contents,
    node_view,
)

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
    parent_id = ROOT if query.parent_id is None or query.parent_id == "null" else query.parent_id
    views = folder_contents(reader, call.caller, workspace_id=call.workspace_id, parent_id=parent_id)
    return FileNodes(parent_id=parent_id or None, nodes=[_node_response(view) for view in views])


@route("GET /files/trash", allow=account_holder)
def list_deleted_file_nodes(call: Call, reader: Reader) -> list[FileNode]:
    """The folders and files in the trash."""
    return [_node_response(view) for view in deleted_nodes(reader, call.caller, call.workspace_id)]


@route("POST /files/folder", allow=account_holder, status=201)
def create_folder(call: Call, work: Work, body: NewFolder) -> FileNode:
    """Makes a folder."""
    node_id = commands.create_folder(
        work, workspace_id=call.workspace_id, parent_id=body.parent_id or ROOT, name=body.name
    )
    return _node_response(node_view(work, work.caller, node_id))


@route("POST /files/doc", allow=account_holder, status=201)
def file_document(call: Call, work: Work, body: NewFiling) -> FileNode:
    """Filing it again moves it."""
    node_id = commands.file_document(
        work, body.doc_id, workspace_id=call.workspace_id, parent_id=body.parent_id or ROOT, name=body.name
    )
    return _node_response(node_view(work, work.caller, node_id))


@route("PATCH /files/{id}", allow=account_holder)
def change_file_node(work: Work, node_id: str, body: NodePatch) -> FileNode:
    """Renames it, moves it, or both. A `parentId` of null is the top."""
    commands.change_node(work, node_id, name=body.name, parent_id=ROOT if body.parent_id is None else body.parent_id)
    return _node_response(node_view(work, work.caller, node_id))


@route("DELETE /files/{id}", allow=account_holder, status=204)
def delete_file_node(work: Work, node_id: str) -> None:
    """A folder must be empty. A document only leaves the files: it is not moved to the trash."""
    commands.delete_node(work, node_id)


@route("POST /files/{id}/restore", allow=account_holder)
def restore_file_node(work: Work, node_id: str) -> FileNode:
    """Brings a folder or a file back from the trash."""
    commands.restore_node(work, node_id)
    return _node_response(node_view(work, work.caller, node_id))


@route("DELETE /files/{id}/permanent", allow=account_holder, status=204)
def purge_file_node(work: Work, node_id: str) -> None:
    """Takes a folder, or a document's place, out of the trash for ever. In a workspace it needs an admin."""
    commands.purge_node(work, node_id)


def _node_response(view: NodeView) -> FileNode:
    row = view.row
    return FileNode(
        id=row.id,
        parent_id=row.parent_id or None,
        kind="doc" if row.doc_id else "folder",
        name=view.name,
        doc_id=row.doc_id or None,
        has_children=view.has_children,
        deleted_at=row.deleted_at or UNSET,
    )
