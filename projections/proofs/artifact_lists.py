"""Artifacts by kind, place and state. `file_storage` is where this server keeps its files."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, get_args

from msgspec import Struct

from attestary.domain.proofs.checks import Status
from attestary.projections.proofs.artifacts import Standing
from attestary.projections.proofs.proofs import ProofRow

Storage = Literal["local", "s3", "gcs"]


class ArtifactStats(Struct, rename="camel"):
    total: int
    by_verification_status: dict[str, int]
    by_storage_provider: dict[str, int]
    pending_verification: int
    failed_verification: int


def storage_of(row: ProofRow, file_storage: Storage) -> Storage:
    return file_storage if row.file else "local"


def artifacts_matching(
    found: Sequence[Standing],
    *,
    file_storage: Storage,
    kind: str | None,
    storage: Storage | None,
    status: Status | None,
) -> list[Standing]:
    def is_of_kind(row: ProofRow) -> bool:
        short = row.action.removeprefix("export:")
        return kind in (None, short, f"export:{short}", short.partition(":")[0])

    return [
        one
        for one in found
        if is_of_kind(one.proof)
        and storage in (None, storage_of(one.proof, file_storage))
        and status in (None, one.check.status)
    ]


def with_status(found: Sequence[Standing], *statuses: Status) -> list[Standing]:
    return [one for one in found if one.check.status in statuses]


def artifact_stats(found: Sequence[Standing], *, file_storage: Storage) -> ArtifactStats:
    statuses = dict.fromkeys(get_args(Status), 0) | Counter(one.check.status for one in found)
    places = dict.fromkeys(get_args(Storage), 0) | Counter(storage_of(one.proof, file_storage) for one in found)
    return ArtifactStats(
        total=len(found),
        by_verification_status=statuses,
        by_storage_provider=places,
        pending_verification=statuses["pending"],
        failed_verification=statuses["fail"] + statuses["miss"],
    )
