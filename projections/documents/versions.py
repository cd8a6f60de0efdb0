from typing import Any

from msgspec import Struct

from attestary.domain.documents.items import missing
from attestary.domain.documents.versions import (
    Snapshot,
    Version,
    VersionDeleted,
    VersionRenamed,
    VersionRestored,
    VersionSaved,
)
from attestary.domain.hashes import digest
from attestary.domain.log.read_model import Reader, Rows, read_model


class VersionRow(Struct, frozen=True):
    id: int
    doc_id: str
    number: int
    name: str | None
    sha256: str  # Of its HTML.
    metadata: dict[str, Any] | None
    created_by: str
    created_at: str
    deleted_at: str = ""


@read_model(VersionRow, ("id",), ("doc_id", "deleted_at", "number"))
def versions(rows: Rows[VersionRow], event: VersionSaved | VersionRenamed | VersionDeleted | VersionRestored) -> None:
    doc_id, time = event.header.trail, event.header.time
    match event:
        case VersionSaved(version_id, name, snapshot, metadata, created_by):
            hashed = digest(snapshot.html)
            rows.put(VersionRow(version_id, doc_id, int(event.key), name, hashed, metadata, created_by, time))
        case VersionRenamed():
            rows.update(name=event.name)
        case _:
            rows.update(deleted_at=time if isinstance(event, VersionDeleted) else "")


def version_by_number(reader: Reader, doc_id: str, number: int) -> VersionRow:
    return _existing(reader.get(versions, Version.stream(doc_id, str(number))))


def version_by_id(reader: Reader, doc_id: str, version_id: int) -> VersionRow:
    return _existing(next(iter(reader.find(versions, {"id": version_id, "doc_id": doc_id})), None))


def snapshot_of(reader: Reader, version: VersionRow) -> Snapshot:
    """It is large and never changes, so it is read from the log and not copied."""
    [(_, saved)] = reader.stream_entries(Version.stream(version.doc_id, str(version.number)), 0, 1)
    if not isinstance(saved, VersionSaved):
        raise missing("version")
    return saved.snapshot


def _existing(row: VersionRow | None) -> VersionRow:
    if row is None or row.deleted_at:
        raise missing("version")
    return row
