from typing import Any

import msgspec
from msgspec import Struct

from attestary.api.documents.wire import WITH_HTML, Count, Page, body_as, number_in, read_as
from attestary.api.http.bodies import BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import versions as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.documents.content.sanitising import sanitised
from attestary.domain.documents.diffs import Hunk, hunks_between
from attestary.domain.documents.versions import Snapshot
from attestary.domain.hashes import labelled
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import Access
from attestary.projections.documents.versions import VersionRow, snapshot_of, version_by_id, version_by_number, versions

METADATA = BodyLimit(64 * 1024, "`metadata` is over the limit of 64 KB.")

route = Routes(DOCUMENTS, "Versions")


class NewVersion(Struct, rename="camel"):
    snapshot_html: str
    snapshot_text: str
    name: str | None = None
    metadata: dict[str, Any] | None = None


class VersionName(Struct):
    name: str | None


class VersionPage(Page):
    offset: Count = 0


class Comparison(Struct, rename="camel"):
    compare_with: Count


class VersionToRestore(Struct, rename="camel"):
    version_id: Count
    current_html: str
    current_text: str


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


class VersionDiff(Struct, rename="camel"):
    from_version: int
    to_version: int
    additions: int
    deletions: int
    hunks: list[Hunk]


class RestoredVersion(Struct, rename="camel"):
    restored_from_version: int
    new_version_created: int
    snapshot_html: str
    snapshot_text: str
    ok: bool = True


@route("GET /docs/{id}/versions", allow=account_holder)
def list_versions(reader: Reader, caller: Caller, doc_id: str, query: VersionPage) -> Versions:
    """Newest first."""
    Access(reader, caller.account_id).require(doc_id)
    where = {"doc_id": doc_id, "deleted_at": ""}
    rows = reader.find(versions, where, "number DESC", query.size(100, 200), query.offset)
    return Versions([_worded(row) for row in rows], reader.count(versions, where))


@route("POST /docs/{id}/versions", allow=account_holder, status=201, body_limit=WITH_HTML)
def save_version(call: Call, doc_id: str, body: NewVersion) -> Version:
    call.read(lambda reader: Access(reader, call.caller.account_id).require(doc_id, "editor"))
    METADATA.check(len(msgspec.json.encode(body.metadata)))
    snapshot = Snapshot(sanitised(body.snapshot_html), body.snapshot_text)

    def save(work: Work) -> Version:
        number = commands.save_version(work, doc_id, body.name, snapshot, body.metadata)
        return _worded(version_by_number(work, doc_id, number))

    return call.commit(save)


@route("GET /docs/{id}/versions/{versionId}", allow=account_holder)
def get_version(call: Call, doc_id: str, version_id: str) -> FullVersion:
    row, snapshot = _with_snapshot(call, doc_id, number_in(version_id, "version"))
    return FullVersion(**msgspec.structs.asdict(_worded(row)), snapshot_html=snapshot.html, snapshot_text=snapshot.text)


@route("PATCH /docs/{id}/versions/{versionId}", allow=account_holder)
def rename_version(work: Work, doc_id: str, version_id: str, body: VersionName) -> Version:
    number = _number_to_change(work, doc_id, version_id)
    commands.version_to_change(work, doc_id, number).rename(body.name)
    return _worded(version_by_number(work, doc_id, number))


@route("DELETE /docs/{id}/versions/{versionId}", allow=account_holder, status=204)
def delete_version(work: Work, doc_id: str, version_id: str) -> None:
    commands.version_to_change(work, doc_id, _number_to_change(work, doc_id, version_id)).delete()


@route("GET /docs/{id}/versions/{versionId}/diff", allow=account_holder)
def diff_versions(call: Call, doc_id: str, version_id: str, query: Comparison) -> VersionDiff:
    """From the version whose number is `compareWith`, to the version with this id."""
    row, new = _with_snapshot(call, doc_id, number_in(version_id, "version"))
    old = call.read(lambda reader: snapshot_of(reader, version_by_number(reader, doc_id, query.compare_with)))
    hunks = hunks_between(old.text, new.text)
    added, removed = (sum(len(hunk.content) for hunk in hunks if hunk.type == kind) for kind in ("add", "remove"))
    return VersionDiff(query.compare_with, row.number, added, removed, hunks)


@route("POST /docs/{id}/restore-version", allow=account_holder, body_limit=WITH_HTML)
def restore_version(call: Call, doc_id: str, body: VersionToRestore) -> RestoredVersion:
    """Saves a backup, and edits the content into the version's. A client may apply the reply too, but need not."""
    present = body_as(call, doc_id, "editor")
    row, snapshot = _with_snapshot(call, doc_id, body.version_id)
    rewrite, seen = Rewrite(snapshot.html), Snapshot(sanitised(body.current_html), body.current_text)
    rewrite.plan(present)

    def restore(work: Work) -> RestoredVersion:
        backup = commands.restore_version(work, doc_id, row.number, rewrite, seen)
        return RestoredVersion(row.number, backup, snapshot.html, snapshot.text)

    return call.commit(restore)


def _with_snapshot(call: Call, doc_id: str, version_id: int) -> tuple[VersionRow, Snapshot]:
    row = read_as(call, doc_id, "viewer", lambda reader: version_by_id(reader, doc_id, version_id))
    return row, call.read(lambda reader: snapshot_of(reader, row))


def _number_to_change(work: Work, doc_id: str, version_id: str) -> int:
    Access(work, work.caller.account_id).require(doc_id, "editor")
    return version_by_id(work, doc_id, number_in(version_id, "version")).number


def _worded(row: VersionRow) -> Version:
    digest = labelled(row.sha256)
    return Version(row.id, row.doc_id, row.number, row.name, digest, row.created_by, row.created_at, None, row.metadata)
