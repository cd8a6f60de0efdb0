from msgspec import Struct

from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.workspaces.events import (
    OwnershipTransferred,
    WorkspaceCreated,
    WorkspaceDeleted,
    WorkspaceDescribed,
    WorkspaceRenamed,
    WorkspaceRestored,
)
from attestary.domain.workspaces.workspace import Workspace


class WorkspaceRow(Struct, frozen=True):
    id: str
    name: str
    description: str | None
    created_by: str
    owner_id: str
    created_at: str
    updated_at: str
    is_deleted: bool = False


@read_model(WorkspaceRow)
def workspaces(
    rows: Rows[WorkspaceRow],
    event: WorkspaceCreated
    | WorkspaceRenamed
    | WorkspaceDescribed
    | WorkspaceDeleted
    | WorkspaceRestored
    | OwnershipTransferred,
) -> None:
    time = event.header.time
    match event:
        case WorkspaceCreated(name, description, owner_id):
            rows.put(
                WorkspaceRow(
                    id=event.header.trail,
                    name=name,
                    description=description,
                    created_by=owner_id,
                    owner_id=owner_id,
                    created_at=time,
                    updated_at=time,
                )
            )
        case WorkspaceRenamed():
            rows.update(name=event.name, updated_at=time)
        case WorkspaceDescribed():
            rows.update(description=event.description, updated_at=time)
        case WorkspaceDeleted() | WorkspaceRestored():
            rows.update(is_deleted=isinstance(event, WorkspaceDeleted))
        case OwnershipTransferred():
            rows.update(owner_id=event.account_id, updated_at=time)


def workspace_by_id(reader: Reader, workspace_id: str) -> WorkspaceRow | None:
    return reader.get(workspaces, Workspace.stream(workspace_id))
