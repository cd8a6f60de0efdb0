from typing import TYPE_CHECKING

from attestary.domain.documents.access import DocRole, WorkspaceAccess
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible

if TYPE_CHECKING:
    from attestary.domain.documents.document import Document

_TRASH = Footprint((("document", "trash"),))


class DocumentCreated(Reversible):
    TOPIC = "document.created"
    TEXT = "Created “{title}”"
    title: str
    workspace_id: str  # Empty for a private document.
    created_by: str

    def apply(self, document: "Document") -> None:
        document.title, document.workspace_id, document.created_by = self.title, self.workspace_id, self.created_by
        document.grants[self.created_by] = "owner"

    def undo(self, document: "Document") -> None:
        document.trash()

    def footprint(self) -> Footprint:
        return Footprint(((),))


class DocumentRenamed(Reversible):
    TOPIC = "document.renamed"
    TEXT = "Renamed “{previous}” to “{title}”"
    title: str
    previous: str

    def apply(self, document: "Document") -> None:
        document.title = self.title

    def undo(self, document: "Document") -> None:
        document.rename(self.previous)

    def footprint(self) -> Footprint:
        return Footprint((("document", "title"),))


class DocumentTrashed(Reversible):
    TOPIC = "document.trashed"
    TEXT = "Moved “{title}” to the trash"
    title: str

    def apply(self, document: "Document") -> None:
        document.is_trashed = True

    def undo(self, document: "Document") -> None:
        document.restore()

    def footprint(self) -> Footprint:
        return _TRASH


class DocumentRestored(Reversible):
    TOPIC = "document.restored"
    TEXT = "Restored “{title}” from the trash"
    title: str

    def apply(self, document: "Document") -> None:
        document.is_trashed = False

    def undo(self, document: "Document") -> None:
        document.trash()

    def footprint(self) -> Footprint:
        return _TRASH


class PermissionSet(Reversible):
    """A role of None is no permission. Only owners may see who else has one, so the sentence names nobody."""

    TOPIC = "document.permission_set"
    TEXT = "{deed} a permission"
    PRIVATE = True
    account_id: str
    role: DocRole | None
    previous: DocRole | None
    set_by: str

    @property
    def deed(self) -> str:
        return "Granted" if self.previous is None else "Revoked" if self.role is None else "Changed"

    def apply(self, document: "Document") -> None:
        if self.role:
            document.grants[self.account_id] = self.role
        else:
            del document.grants[self.account_id]

    def undo(self, document: "Document") -> None:
        document.set_permission(self.account_id, self.previous, self.set_by)

    def footprint(self) -> Footprint:
        return Footprint((("permission", self.account_id),))


class WorkspaceAccessSet(Reversible):
    TOPIC = "document.workspace_access_set"
    TEXT = "Changed what the workspace's members may do"
    PRIVATE = True
    access: WorkspaceAccess | None
    previous: WorkspaceAccess | None

    def apply(self, document: "Document") -> None:
        document.workspace_access = self.access

    def undo(self, document: "Document") -> None:
        document.set_workspace_access(self.previous)

    def footprint(self) -> Footprint:
        return Footprint((("document", "workspace_access"),))
