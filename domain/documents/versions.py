from typing import Any

from msgspec import Struct

from attestary.domain.documents.items import Deletion, Item, ItemAdded, ItemDeleted, ItemEvent, ItemRestored
from attestary.domain.log.event import Event
from attestary.domain.texts import one_line


class Snapshot(Struct, frozen=True):
    html: str  # Sanitised.
    text: str


class VersionSaved(ItemAdded):
    TOPIC = "version.saved"
    TEXT = "Saved version {key}"
    id: int
    name: str | None
    snapshot: Snapshot
    metadata: dict[str, Any] | None
    created_by: str

    def apply(self, version: "Version") -> None:
        version.name = self.name


class VersionRenamed(ItemEvent):
    TOPIC = "version.renamed"
    TEXT = "Renamed version {key}"
    PART = ("name",)
    name: str | None
    previous: str | None

    def apply(self, version: "Version") -> None:
        version.name = self.name

    def undo(self, version: "Version") -> None:
        version.rename(self.previous)


class VersionApplied(Event):
    TOPIC = "version.applied"
    TEXT = "Went back to version {number}"
    KEPT = ""
    number: int


class VersionDeleted(ItemDeleted):
    TOPIC = "version.deleted"
    TEXT = "Deleted version {key}"


class VersionRestored(ItemRestored):
    TOPIC = "version.restored"
    TEXT = "Brought the deleted version {key} back"


VersionEvent = VersionSaved | VersionRenamed | VersionApplied | VersionDeleted | VersionRestored


class Version(Item):
    """Its key is its number in the document."""

    KIND = "version"
    DELETION = Deletion(VersionDeleted, VersionRestored)

    name: str | None = None

    def rename(self, name: str | None) -> None:
        if (name := version_name(name)) != self.name:
            self.record(VersionRenamed(name, self.name))


def version_name(name: str | None) -> str | None:
    return one_line(name, "The name") if name and name.strip() else None
