from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from attestary.api.documents.wire import WITH_HTML
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count, number_in
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByOffset
from attestary.api.http.policies import account_holder
from attestary.commands.documents import versions as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.hashes import labelled
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.versions import (
    VersionDiff,
    VersionRow,
    version_diff,
    version_page,
    whole_version,
)

route = Routes(DOCUMENTS, "Versions")


class NewVersion(Struct, rename="camel"):
    snapshot_html: str
    snapshot_text: str
    name: str | None = None
    metadata: dict[str, Any] | None = None


class VersionName(Struct):
    name: str | None


class Comparison(Struct, rename="camel"):
    compare_with: Count


class VersionToRestore(Struct, rename="camel"):
    version_id: Count
    current_html: str
    current_text: str


class VersionToReturnTo(Struct, rename="camel"):
    from_version_id: Count
    backup_name: str | None = None


class Version(Struct, rename="camel"):
    id: int
    doc_id: str
    version_number: int
    name: str | None
    snapshot_hash: str
    created_by: str
    created_at: str
    proof_id: int | None
    metadata: dict[str, Any] | None


class FullVersion(Version):
    snapshot_html: str
    snapshot_text: str


class Versions(Struct):
    versions: list[Version]
    total: int


class RestoredVersion(Struct, rename="camel"):
    restored_from_version: int
    new_version_created: int
    snapshot_html: str
    snapshot_text: str
    ok: bool = True


@route("GET /docs/{id}/versions", allow=account_holder)
def list_versions(reader: Reader, caller: Caller, doc_id: str, query: PageByOffset) -> Versions:
    """Newest first."""
    rows, total = version_page(reader, caller, doc_id, limit=query.size(usual=100, most=200), offset=query.offset)
    return Versions(versions=[_version_response(row) for row in rows], total=total)


@route("POST /docs/{id}/versions", allow=account_holder, status=201, body_limit=WITH_HTML, joins_batch=True)
def save_version(call: Call, doc_id: str, body: NewVersion) -> Version:
    """Saves a version of a document."""
    return call.run(
        lambda context: commands.save_version(
            context, doc_id, name=body.name, html=body.snapshot_html, text=body.snapshot_text, metadata=body.metadata
        ),
        reply=_version_response,
    )


@route("GET /docs/{id}/versions/{versionId}", allow=account_holder)
def get_version(reader: Reader, caller: Caller, doc_id: str, version_id: str) -> FullVersion:
    """One version, with its content."""
    row, snapshot = whole_version(reader, caller, doc_id, number_in(version_id, "version"))
    return FullVersion(**asdict(_version_response(row)), snapshot_html=snapshot.html, snapshot_text=snapshot.text)


@route("PATCH /docs/{id}/versions/{versionId}", allow=account_holder)
def rename_version(work: Work, doc_id: str, version_id: str, body: VersionName) -> Version:
    """Changes a version's name."""
    return _version_response(commands.rename_version(work, doc_id, number_in(version_id, "version"), body.name))


@route("DELETE /docs/{id}/versions/{versionId}", allow=account_holder, status=204)
def delete_version(work: Work, doc_id: str, version_id: str) -> None:
    """Deletes a version."""
    commands.delete_version(work, doc_id, number_in(version_id, "version"))


@route("GET /docs/{id}/versions/{versionId}/diff", allow=account_holder)
def diff_versions(call: Call, reader: Reader, doc_id: str, version_id: str, query: Comparison) -> VersionDiff:
    """From the version whose number is `compareWith`, to the version with this id."""
    is_id = call.profile.compares_versions_by_id
    return version_diff(
        reader,
        call.caller,
        doc_id,
        earlier=query.compare_with,
        earlier_is_id=is_id,
        to_id=number_in(version_id, "version"),
    )


@route("POST /docs/{id}/restore-version", allow=account_holder, body_limit=WITH_HTML, joins_batch=True)
def restore_version(call: Call, doc_id: str, body: VersionToRestore) -> RestoredVersion:
    """Saves a backup, and edits the content into the version's. A client may apply the reply too, but need not."""
    return call.run(
        lambda context: commands.restore_version(
            context, doc_id, body.version_id, seen_html=body.current_html, seen_text=body.current_text
        ),
        reply=_restored_response,
    )


@route("POST /docs/{id}/versions/restore", allow=account_holder, joins_batch=True)
def return_to_version(call: Call, doc_id: str, body: VersionToReturnTo) -> RestoredVersion:
    """As `restore-version`, but the backup is of the content that the server holds."""
    return call.run(
        lambda context: commands.restore_version(
            context, doc_id, body.from_version_id, seen_html=None, backup_name=body.backup_name
        ),
        reply=_restored_response,
    )


def _restored_response(restored: commands.Restored) -> RestoredVersion:
    return RestoredVersion(
        restored_from_version=restored.number,
        new_version_created=restored.backup_number,
        snapshot_html=restored.snapshot.html,
        snapshot_text=restored.snapshot.text,
    )


def _version_response(row: VersionRow) -> Version:
    return Version(
        id=row.id,
        doc_id=row.doc_id,
        version_number=row.number,
        name=row.name,
        snapshot_hash=labelled(row.sha256),
        created_by=row.created_by,
        created_at=row.created_at,
        proof_id=None,
        metadata=row.metadata,
    )
