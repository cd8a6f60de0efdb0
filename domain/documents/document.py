from dataclasses import field

from attestary.domain.documents import events
from attestary.domain.documents.access import DocRole, WorkspaceAccess
from attestary.domain.errors import Forbidden
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.texts import one_line

LONGEST_TITLE = 500


class Document(Aggregate):
    """A title, and who has access. Its id is its trail's."""

    KIND = "document"

    title: str = ""
    workspace_id: str = ""
    created_by: str = ""
    grants: dict[str, DocRole] = field(default_factory=dict)
    workspace_access: WorkspaceAccess | None = None
    is_trashed: bool = False

    def create(self, title: str, workspace_id: str, created_by: str) -> None:
        self.record(events.DocumentCreated(one_line(title, "The title", LONGEST_TITLE), workspace_id, created_by))

    def rename(self, title: str) -> None:
        if (title := one_line(title, "The title", LONGEST_TITLE)) != self.title:
            self.record(events.DocumentRenamed(title, self.title))

    def trash(self) -> None:
        if not self.is_trashed:
            self.record(events.DocumentTrashed(self.title))

    def restore(self) -> None:
        if self.is_trashed:
            self.record(events.DocumentRestored(self.title))

    def set_permission(self, account_id: str, role: DocRole | None, set_by: str) -> None:
        previous = self.grants.get(account_id)
        if role == previous:
            return
        if previous == "owner" and [*self.grants.values()].count("owner") == 1:
            raise Forbidden("last_owner", "A document needs an owner. Make somebody else its owner first.")
        self.record(events.PermissionSet(account_id, role, previous, set_by))

    def set_workspace_access(self, access: WorkspaceAccess | None) -> None:
        if access != self.workspace_access:
            self.record(events.WorkspaceAccessSet(access, self.workspace_access))
