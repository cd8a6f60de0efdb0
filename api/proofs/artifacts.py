import msgspec
from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import number_in
from attestary.api.http.operation import Routes
from attestary.api.http.paging import Page, PageByOffset
from attestary.api.http.policies import account_holder
from attestary.commands.jobs.jobs import queue_verification
from attestary.commands.ports.work import Work
from attestary.commands.proofs import proofs as commands
from attestary.domain.hashes import labelled
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.checks import Status
from attestary.domain.proofs.proof import Json
from attestary.domain.times import unix_milliseconds
from attestary.projections.proofs.artifact_lists import (
    ArtifactStats,
    Storage,
    artifact_stats,
    artifacts_matching,
    storage_of,
    with_status,
)
from attestary.projections.proofs.artifacts import (
    Standing,
    document_artifacts,
    readable_artifact,
    readable_artifacts,
)

MOST_ARTIFACTS = 1000


route = Routes(DOCUMENTS, "Artifacts")


class ArtifactQuery(PageByOffset, rename="camel"):
    doc_id: str | None = None
    kind: str | None = None
    storage_provider: Storage | None = None
    verification_status: Status | None = None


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


class ArtifactGone(Struct):
    id: int
    deleted: bool = True


class VerificationQueued(Struct, rename="camel"):
    id: int
    job_id: str
    status: str = "queued"
    message: str = "A worker will verify the artifact."


@route("GET /artifacts", allow=account_holder)
def list_artifacts(call: Call, reader: Reader, query: ArtifactQuery) -> FilteredArtifacts:
    """Newest first, of the documents that you may read. There is one for each proof."""
    found = artifacts_matching(
        readable_artifacts(reader, call.caller, call.workspace_id, query.doc_id),
        file_storage=_file_storage(call),
        kind=query.kind,
        storage=query.storage_provider,
        status=query.verification_status,
    )
    page = _artifacts_response(call, found[query.offset :][: query.size(usual=100, most=MOST_ARTIFACTS)])
    given = {name: value for name, value in msgspec.to_builtins(query).items() if value}
    return FilteredArtifacts(artifacts=page.artifacts, count=page.count, filter=given)


@route("GET /artifacts/stats", allow=account_holder)
def get_artifact_stats(call: Call, reader: Reader) -> ArtifactStats:
    """Counts the artifacts that the caller may read."""
    return artifact_stats(readable_artifacts(reader, call.caller, call.workspace_id), file_storage=_file_storage(call))


@route("GET /artifacts/pending", allow=account_holder)
def list_pending_artifacts(call: Call, reader: Reader, query: Page) -> Artifacts:
    """The artifacts that have not been verified yet."""
    found = with_status(readable_artifacts(reader, call.caller, call.workspace_id), "pending")
    return _artifacts_response(call, found[: query.size(usual=50, most=MOST_ARTIFACTS)])


@route("GET /artifacts/failed", allow=account_holder)
def list_failed_artifacts(call: Call, reader: Reader, query: Page) -> Artifacts:
    """The altered and the missing."""
    found = with_status(readable_artifacts(reader, call.caller, call.workspace_id), "fail", "miss")
    return _artifacts_response(call, found[: query.size(usual=50, most=MOST_ARTIFACTS)])


@route("GET /artifacts/{id}", allow=account_holder)
def get_artifact(call: Call, reader: Reader, artifact_id: str) -> OneArtifact:
    """One artifact."""
    return OneArtifact(
        _artifact_response(call, readable_artifact(reader, call.caller.account_id, _number(artifact_id)))
    )


@route("DELETE /artifacts/{id}", allow=account_holder)
def delete_artifact(work: Work, artifact_id: str) -> ArtifactGone:
    """Takes it off the lists, and can be undone. The proof and its file stay on the trail."""
    commands.delete_artifact(work, _number(artifact_id))
    return ArtifactGone(_number(artifact_id))


@route("POST /artifacts/{id}/verify", allow=account_holder)
def queue_artifact_verification(work: Work, artifact_id: str) -> VerificationQueued:
    """Queues a job that verifies an artifact."""
    return VerificationQueued(id=_number(artifact_id), job_id=queue_verification(work, _number(artifact_id)))


@route("GET /docs/{docId}/artifacts", allow=account_holder)
def list_document_artifacts(call: Call, reader: Reader, doc_id: str) -> DocumentArtifacts:
    """A document's artifacts."""
    page = _artifacts_response(call, document_artifacts(reader, call.caller, doc_id))
    return DocumentArtifacts(artifacts=page.artifacts, count=page.count, doc_id=doc_id)


def _number(artifact_id: str) -> int:
    return number_in(artifact_id, "stored artifact")


def _file_storage(call: Call) -> Storage:
    return "s3" if call.services.settings.storage_url else "local"


def _artifacts_response(call: Call, found: list[Standing]) -> Artifacts:
    return Artifacts(artifacts=[_artifact_response(call, one) for one in found], count=len(found))


def _artifact_response(call: Call, one: Standing) -> ShownArtifact:
    row, check = one.proof, one.check
    meta = (
        {"filename": row.filename, "bytes": row.file.size}
        if row.file
        else {"provider": row.provider, "model": row.model}
    )
    return ShownArtifact(
        id=row.id,
        doc_id=row.doc_id,
        kind=row.action.removeprefix("export:"),
        hash=labelled(row.sha256),
        path=row.path,
        storage_provider=storage_of(row, _file_storage(call)),
        storage_key=row.file.id if row.file else row.packet_path,
        verified_at=unix_milliseconds(check.checked_at) if check.checked_at else None,
        verification_status=check.status,
        meta=meta | ({"fault": check.fault} if check.fault else {}),
        ts=unix_milliseconds(row.time),
    )
