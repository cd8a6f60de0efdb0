from dataclasses import field

from attestary.domain.errors import Conflict, Forbidden, NotFound
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.texts import one_line
from attestary.domain.workspaces import events
from attestary.domain.workspaces.roles import Role, grantable, require_role


class Workspace(Aggregate):
    """A name and its members. It has exactly one owner, who pays for what is done in it."""

    KIND = "workspace"

    name: str = ""
    description: str | None = None
    roles: dict[str, Role] = field(default_factory=dict)
    heir_id: str | None = None
    is_deleted: bool = False

    @property
    def owner_id(self) -> str:
        return next(account_id for account_id, role in self.roles.items() if role == "owner")

    def require(self, account_id: str, needed: Role) -> None:
        require_role(None if self.is_deleted else self.roles.get(account_id), needed)

    def create(self, name: str, description: str | None, owner_id: str) -> None:
        self.record(events.WorkspaceCreated(one_line(name, "The name"), description, owner_id))

    def rename(self, name: str) -> None:
        if (name := one_line(name, "The name")) != self.name:
            self.record(events.WorkspaceRenamed(name, self.name))

    def describe(self, description: str | None) -> None:
        if description != self.description:
            self.record(events.WorkspaceDescribed(description, self.description))

    def delete(self) -> None:
        self.record(events.WorkspaceDeleted(self.name))

    def restore(self) -> None:
        if self.is_deleted:
            self.record(events.WorkspaceRestored(self.name))

    def add_member(self, account_id: str, role: Role) -> None:
        if account_id in self.roles:
            raise Conflict("already_a_member", "This person is already a member.")
        self.record(events.MemberAdded(account_id, grantable(role)))

    def change_role(self, account_id: str, role: Role) -> None:
        if (previous := self._role_of_non_owner(account_id)) != grantable(role):
            self.record(events.RoleChanged(account_id, role, previous))

    def remove_member(self, account_id: str) -> None:
        self.record(events.MemberRemoved(account_id, self._role_of_non_owner(account_id)))

    def offer_ownership(self, account_id: str) -> None:
        """It takes the heir's consent, or anyone could make a stranger pay for their work."""
        self._role_of_non_owner(account_id)
        if account_id != self.heir_id:
            self.record(events.OwnershipOffered(account_id))

    def accept_ownership(self, account_id: str) -> None:
        if account_id != self.heir_id:
            raise Forbidden("not_offered", "The owner has not offered you this workspace.")
        self.record(events.OwnershipTransferred(account_id, self.owner_id))

    def _role_of_non_owner(self, account_id: str) -> Role:
        if account_id not in self.roles:
            raise NotFound("member_not_found", "This person is not a member.")
        if self.roles[account_id] == "owner":
            raise Forbidden("owner_is_fixed", "The owner stays until another member takes the workspace over.")
        return self.roles[account_id]
