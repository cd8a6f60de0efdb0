from typing import TYPE_CHECKING

from attestary.domain.log.event import Event
from attestary.domain.workspaces.roles import Role

if TYPE_CHECKING:
    from attestary.domain.workspaces.workspace import Workspace


class WorkspaceCreated(Event):
    TOPIC = "workspace.created"
    TEXT = "Created the workspace “{name}”"
    name: str
    description: str | None
    owner_id: str

    def apply(self, workspace: "Workspace") -> None:
        workspace.name, workspace.description = self.name, self.description
        workspace.roles[self.owner_id] = "owner"


class WorkspaceRenamed(Event):
    TOPIC = "workspace.renamed"
    TEXT = "Renamed “{previous}” to “{name}”"
    name: str
    previous: str

    def apply(self, workspace: "Workspace") -> None:
        workspace.name = self.name


class WorkspaceDescribed(Event):
    TOPIC = "workspace.described"
    TEXT = "Changed the description"
    description: str | None
    previous: str | None

    def apply(self, workspace: "Workspace") -> None:
        workspace.description = self.description


class WorkspaceDeleted(Event):
    TOPIC = "workspace.deleted"
    TEXT = "Deleted “{name}”"
    name: str

    def apply(self, workspace: "Workspace") -> None:
        workspace.is_deleted = True


class WorkspaceRestored(Event):
    TOPIC = "workspace.restored"
    TEXT = "Restored “{name}”"
    name: str

    def apply(self, workspace: "Workspace") -> None:
        workspace.is_deleted = False


class MemberAdded(Event):
    TOPIC = "workspace.member_added"
    TEXT = "Added {account_id:name} as {role}"
    account_id: str
    role: Role

    def apply(self, workspace: "Workspace") -> None:
        workspace.roles[self.account_id] = self.role


class RoleChanged(Event):
    TOPIC = "workspace.role_changed"
    TEXT = "Changed the role of {account_id:name} from {previous} to {role}"
    account_id: str
    role: Role
    previous: Role

    def apply(self, workspace: "Workspace") -> None:
        workspace.roles[self.account_id] = self.role


class MemberRemoved(Event):
    TOPIC = "workspace.member_removed"
    TEXT = "Removed {account_id:name}, who was {role}"
    account_id: str
    role: Role

    def apply(self, workspace: "Workspace") -> None:
        del workspace.roles[self.account_id]
        if workspace.heir_id == self.account_id:
            workspace.heir_id = None


class OwnershipOffered(Event):
    TOPIC = "workspace.ownership_offered"
    TEXT = "Offered the ownership to {account_id:name}"
    account_id: str

    def apply(self, workspace: "Workspace") -> None:
        workspace.heir_id = self.account_id


class OwnershipTransferred(Event):
    TOPIC = "workspace.ownership_transferred"
    TEXT = "Took over the ownership from {previous_id:name}, who is now admin"
    account_id: str
    previous_id: str

    def apply(self, workspace: "Workspace") -> None:
        workspace.roles |= {self.previous_id: "admin", self.account_id: "owner"}
        workspace.heir_id = None
