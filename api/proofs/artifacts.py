from collections import Counter
from typing import Literal, get_args

from msgspec import Struct
from msgspec.structs import astuple

from attestary.api.documents.wire import Count, Page, number_in, read_as
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.proofs.wire import readable_ids
from attestary.commands.jobs.jobs import queue_job
from attestary.commands.ports.work import Work
from attestary.commands.proofs import proofs as commands
from attestary.domain.hashes import labelled
from attestary.domain.jobs.job import Order
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.checks import Status
from attestary.domain.proofs.proof import Json
from attestary.domain.times import unix_milliseconds
from attestary.projections.proofs.artifacts import Standing, readable_artifact, standings

MOST_ARTIFACTS = 1000

Storage = Literal["local", "s3", "gcs"]

route = Routes(DOCUMENTS, "Artifacts")


class ArtifactQuery(Page, rename="camel"):
    doc_id: str | None = None
    kind: str | None = None
    storage_provider: Storage | None = None
    verification_status: Status | None = None
    offset: Count = 0


class ShownArtifact(Struct, rename="camel"):
    id: int
    doc_id: str
    kind: str
    hash: str
    path: str
    storage_provider: Storage
    storage_key: str
    verified_at: int | None
    verification_status: Status
    meta: Json
    ts: int


class OneArtifact(Struct):
    artifact: ShownArtifact


class Artifacts(Struct):
    artifacts: list[ShownArtifact]
    count: int


class FilteredArtifacts(Artifacts):
    filter: Json


class DocumentArtifacts(Artifacts, rename="camel"):
    doc_id: str


class ArtifactStats(Struct, rename="camel"):
    total: int
    by_verification_status: dict[str, int]
    by_storage_provider: dict[str, int]
    pending_verification: int
    failed_verification: int


class ArtifactGone(Struct):
    id: int
    deleted: bool = True


class VerificationQueued(Struct, rename="camel"):
    id: int
    job_id: str
    status: str = "queued"
    message: str = "A worker will verify the artifact."


@route("GET /artifacts", allow=account_holder)
def list_artifacts(call: Call, query: ArtifactQuery) -> FilteredArtifacts:
    """Newest first, of the documents that you may read. There is one for each proof."""
    found = [
        one
        for one in _readable(call, query.doc_id)
        if query.kind in (None, one.kind, f"export:{one.kind}", one.kind.partition(":")[0])
        and query.storage_provider in (None, one.storage_provider)
        and query.verification_status in (None, one.verification_status)
    ][query.offset :][: query.size(100, MOST_ARTIFACTS)]
    given = zip(query.__struct_encode_fields__, astuple(query), strict=True)
    return FilteredArtifacts(found, len(found), {name: value for name, value in given if value})


@route("GET /artifacts/stats", allow=account_holder)
def get_artifact_stats(call: Call) -> ArtifactStats:
    found = _readable(call)
    statuses = dict.fromkeys(get_args(Status), 0) | Counter(one.verification_status for one in found)
    places = dict.fromkeys(get_args(Storage), 0) | Counter(one.storage_provider for one in found)
    return ArtifactStats(len(found), statuses, places, statuses["pending"], statuses["fail"] + statuses["miss"])


@route("GET /artifacts/pending", allow=account_holder)
def list_pending_artifacts(call: Call, query: Page) -> Artifacts:
    return _with_status(call, query, "pending")


@route("GET /artifacts/failed", allow=account_holder)
def list_failed_artifacts(call: Call, query: Page) -> Artifacts:
    """The altered and the missing."""
    return _with_status(call, query, "fail", "miss")


@route("GET /artifacts/{id}", allow=account_holder)
def get_artifact(call: Call, reader: Reader, artifact_id: str) -> OneArtifact:
    return OneArtifact(_worded(call, _artifact(reader, call.caller.account_id, artifact_id)))


@route("DELETE /artifacts/{id}", allow=account_holder)
def delete_artifact(work: Work, artifact_id: str) -> ArtifactGone:
    """Takes it off the lists, and can be undone. The proof and its file stay on the trail."""
    row = _artifact(work, work.caller.account_id, artifact_id).proof
    commands.delete_artifact(work, row.doc_id, row.id)
    return ArtifactGone(row.id)


@route("POST /artifacts/{id}/verify", allow=account_holder)
def queue_artifact_verification(work: Work, artifact_id: str) -> VerificationQueued:
    row = _artifact(work, work.caller.account_id, artifact_id).proof
    return VerificationQueued(row.id, queue_job(work, Order("verify:export", row.doc_id, {"artifactId": row.id})))


@route("GET /docs/{docId}/artifacts", allow=account_holder)
def list_document_artifacts(call: Call, doc_id: str) -> DocumentArtifacts:
    found = read_as(call, doc_id, "viewer", lambda reader: standings(reader, [doc_id]), hidden=True)
    return DocumentArtifacts([_worded(call, one) for one in found], len(found), doc_id)


def _artifact(reader: Reader, account_id: str, artifact_id: str) -> Standing:
    return readable_artifact(reader, account_id, number_in(artifact_id, "stored artifact"))


def _readable(call: Call, doc_id: str | None = None) -> list[ShownArtifact]:
    return [
        _worded(call, one) for one in call.read(lambda reader: standings(reader, readable_ids(call, reader, doc_id)))
    ]


def _with_status(call: Call, page: Page, *statuses: Status) -> Artifacts:
    found = [one for one in _readable(call) if one.verification_status in statuses][: page.size(50, MOST_ARTIFACTS)]
    return Artifacts(found, len(found))


def _worded(call: Call, one: Standing) -> ShownArtifact:
    row, check = one.proof, one.check
    meta = (
        {"filename": row.filename, "bytes": row.file.size}
        if row.file
        else {"provider": row.provider, "model": row.model}
    )
    return ShownArtifact(
        row.id,
        row.doc_id,
        row.action.removeprefix("export:"),
        labelled(row.sha256),
        row.path,
        "s3" if row.file and call.services.settings.storage_url else "local",
        row.file.id if row.file else row.packet_path,
        unix_milliseconds(check.checked_at) if check.checked_at else None,
        check.status,
        meta | ({"fault": check.fault} if check.fault else {}),
        unix_milliseconds(row.time),
    )
