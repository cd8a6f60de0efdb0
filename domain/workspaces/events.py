from typing import TYPE_CHECKING

from attestary.domain.log.event import Event
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible
from attestary.domain.workspaces.roles import Role

if TYPE_CHECKING:
    from attestary.domain.workspaces.workspace import Workspace

_DELETION = Footprint((("workspace", "deleted"),))


def _of_members(*account_ids: str) -> Footprint:
    return Footprint(tuple(("member", account_id) for account_id in account_ids))


class WorkspaceCreated(Reversible):
    TOPIC = "workspace.created"
    TEXT = "Created the workspace “{name}”"
    name: str
    description: str | None
    owner_id: str

    def apply(self, workspace: "Workspace") -> None:
        workspace.name, workspace.description = self.name, self.description
        workspace.roles[self.owner_id] = "owner"

    def undo(self, workspace: "Workspace") -> None:
        workspace.delete()

    def footprint(self) -> Footprint:
        return Footprint(((),))


class WorkspaceRenamed(Reversible):
    TOPIC = "workspace.renamed"
    TEXT = "Renamed “{previous}” to “{name}”"
    name: str
    previous: str

    def apply(self, workspace: "Workspace") -> None:
        workspace.name = self.name

    def undo(self, workspace: "Workspace") -> None:
        workspace.rename(self.previous)

    def footprint(self) -> Footprint:
        return Footprint((("workspace", "name"),))


class WorkspaceDescribed(Reversible):
    TOPIC = "workspace.described"
    TEXT = "Changed the description"
    description: str | None
    previous: str | None

    def apply(self, workspace: "Workspace") -> None:
        workspace.description = self.description

    def undo(self, workspace: "Workspace") -> None:
        workspace.describe(self.previous)

    def footprint(self) -> Footprint:
        return Footprint((("workspace", "description"),))


class WorkspaceDeleted(Reversible):
    TOPIC = "workspace.deleted"
    TEXT = "Deleted “{name}”"
    name: str

    def apply(self, workspace: "Workspace") -> None:
        workspace.is_deleted = True

    def undo(self, workspace: "Workspace") -> None:
        workspace.restore()

    def footprint(self) -> Footprint:
        return _DELETION


class WorkspaceRestored(Reversible):
    TOPIC = "workspace.restored"
    TEXT = "Restored “{name}”"
    name: str

    def apply(self, workspace: "Workspace") -> None:
        workspace.is_deleted = False

    def undo(self, workspace: "Workspace") -> None:
        workspace.delete()

    def footprint(self) -> Footprint:
        return _DELETION


class MemberAdded(Reversible):
    TOPIC = "workspace.member_added"
    TEXT = "Added {account_id:name} as {role}"
    account_id: str
    role: Role

    def apply(self, workspace: "Workspace") -> None:
        workspace.roles[self.account_id] = self.role

    def undo(self, workspace: "Workspace") -> None:
        workspace.remove_member(self.account_id)

    def footprint(self) -> Footprint:
        return _of_members(self.account_id)


class RoleChanged(Reversible):
    TOPIC = "workspace.role_changed"
    TEXT = "Changed the role of {account_id:name} from {previous} to {role}"
    account_id: str
    role: Role
    previous: Role

    def apply(self, workspace: "Workspace") -> None:
        workspace.roles[self.account_id] = self.role

    def undo(self, workspace: "Workspace") -> None:
        workspace.change_role(self.account_id, self.previous)

    def footprint(self) -> Footprint:
        return _of_members(self.account_id)


class MemberRemoved(Reversible):
    TOPIC = "workspace.member_removed"
    TEXT = "Removed {account_id:name}, who was {role}"
    account_id: str
    role: Role

    def apply(self, workspace: "Workspace") -> None:
        del workspace.roles[self.account_id]
        if workspace.heir_id == self.account_id:
            workspace.heir_id = None

    def undo(self, workspace: "Workspace") -> None:
        workspace.add_member(self.account_id, self.role)

    def footprint(self) -> Footprint:
        return _of_members(self.account_id)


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

    def footprint(self) -> Footprint:
        return _of_members(self.account_id, self.previous_id)
