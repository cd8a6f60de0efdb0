from typing import Any

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.diffs import Hunk, hunks_between
from attestary.domain.documents.formatting import Reformatting, formatting_between
from attestary.domain.documents.items import missing
from attestary.domain.documents.snapshots import flow_in, with_true_text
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
from attestary.projections.documents.access import require_document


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


class VersionDiff(Struct, rename="camel"):
    from_version: int
    to_version: int
    additions: int
    deletions: int
    hunks: list[Hunk]
    formatting: list[Reformatting]


@read_model(VersionRow, ("id",), ("doc_id", "deleted_at", "number"))
def versions(rows: Rows[VersionRow], event: VersionSaved | VersionRenamed | VersionDeleted | VersionRestored) -> None:
    doc_id, time = event.header.trail, event.header.time
    match event:
        case VersionSaved(version_id, name, snapshot, metadata, created_by):
            hashed = digest(snapshot.html)
            rows.put(
                VersionRow(
                    id=version_id,
                    doc_id=doc_id,
                    number=int(event.key),
                    name=name,
                    sha256=hashed,
                    metadata=metadata,
                    created_by=created_by,
                    created_at=time,
                )
            )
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


def version_page(
    reader: Reader, caller: Caller, doc_id: str, *, limit: int, offset: int
) -> tuple[list[VersionRow], int]:
    """Newest first, and the number of them all."""
    require_document(reader, caller, doc_id)
    where = {"doc_id": doc_id, "deleted_at": ""}
    return reader.find(versions, where, "number DESC", limit, offset), reader.count(versions, where)


def whole_version(reader: Reader, caller: Caller, doc_id: str, version_id: int) -> tuple[VersionRow, Snapshot]:
    require_document(reader, caller, doc_id)
    row = version_by_id(reader, doc_id, version_id)
    return row, with_true_text(snapshot_of(reader, row))


def version_diff(
    reader: Reader, caller: Caller, doc_id: str, *, earlier: int, earlier_is_id: bool, to_id: int
) -> VersionDiff:
    """`earlier` is a version's number, or else its id."""
    require_document(reader, caller, doc_id)
    row = version_by_id(reader, doc_id, to_id)
    old_row = (version_by_id if earlier_is_id else version_by_number)(reader, doc_id, earlier)
    old, new = (flow_in(snapshot_of(reader, one)) for one in (old_row, row))
    formatting = formatting_between(old, new)
    hunks = hunks_between(old.text, new.text, formatting.lines)
    added, removed = (sum(len(hunk.content) for hunk in hunks if hunk.type == kind) for kind in ("add", "remove"))
    return VersionDiff(
        from_version=old_row.number,
        to_version=row.number,
        additions=added,
        deletions=removed,
        hunks=hunks,
        formatting=formatting.changes,
    )


def _existing(row: VersionRow | None) -> VersionRow:
    if row is None or row.deleted_at:
        raise missing("version")
    return row
