"""Hashes a proof's stored event and its stored file again."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from attestary.api.service.meters import VERIFICATIONS, Meters
from attestary.api.services import Services
from attestary.commands.proofs.checks import record_check
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Conflict, Unavailable
from attestary.domain.files.stored_file import FileStored, StoredFile
from attestary.domain.hashes import digest
from attestary.domain.log.event import Event
from attestary.domain.proofs.checks import FAULTS, Fault
from attestary.domain.proofs.proof import Proof, ProofRecorded, ProvenFile
from attestary.infra.files.vault import Damaged
from attestary.infra.store.inspection import Altered, attested_event
from attestary.projections.proofs.artifacts import Standing, standings
from attestary.projections.proofs.proofs import ProofRow

SPOT_CHECKED_PROOFS = 100
SPOT_CHECKED_BYTES = 64 * 2**20


class Attested(NamedTuple):
    event: Event | None
    fault: Fault | None


def intact_proof(services: Services, row: ProofRow) -> ProofRecorded:
    event, fault = _proof_event(services, row)
    if fault:
        raise Conflict(fault, FAULTS[fault][1])
    assert isinstance(event, ProofRecorded)
    return event


def fault_of(services: Services, row: ProofRow) -> Fault | None:
    event, fault = _proof_event(services, row)
    if isinstance(event, ProofRecorded) and event.deed.file:
        return _file_fault(services, row.doc_id, event.deed.file)
    return fault


def faults_of(services: Services, found: Sequence[Standing]) -> dict[int, Fault | None]:
    return {one.proof.id: fault_of(services, one.proof) for one in found}


def count_run(services: Services, has_failed: bool) -> None:
    services.part(Meters).add(VERIFICATIONS, "fail" if has_failed else "pass")


def spot_checked(services: Services, doc_ids: Collection[str], deleted_too: bool = False) -> list[Standing]:
    """Newest first. The newest are hashed again now, so that a view shows damage before any verification is run.

    Only news is recorded: damage, or its repair.
    """
    found = services.store.read(partial(standings, doc_ids=doc_ids, deleted_too=deleted_too))
    news: defaultdict[str, dict[int, Fault | None]] = defaultdict(dict)
    room = SPOT_CHECKED_BYTES
    with suppress(Unavailable):  # With the file store down, the last verification is all that is known.
        for at, one in enumerate(found[:SPOT_CHECKED_PROOFS]):
            if (room := room - (one.proof.file.size if one.proof.file else one.proof.input_size)) < 0:
                break
            found[at] = one.found(fault := fault_of(services, one.proof))
            if fault != one.check.fault:
                news[one.proof.doc_id][one.proof.id] = fault
        for doc_id, faults in news.items():
            services.store.change(SYSTEM, partial(record_check, doc_id=doc_id, faults=faults))
    return found


def _proof_event(services: Services, row: ProofRow) -> Attested:
    event, fault = _attested(services, Proof.stream(row.doc_id, str(row.id)))
    is_as_listed = (
        isinstance(event, ProofRecorded) and digest(event.packet()) == row.packet_sha256 and event.deed.file == row.file
    )
    return Attested(event, None) if is_as_listed else Attested(None, fault or "event_altered")


def _file_fault(services: Services, doc_id: str, file: ProvenFile) -> Fault | None:
    event, fault = _attested(services, StoredFile.stream(doc_id, file.id))
    if not isinstance(event, FileStored) or event.sha256 != file.sha256:
        return fault or "event_altered"
    try:
        services.files.open(event.file)
    except Damaged as damage:
        return "file_missing" if damage.code == "file_missing" else "file_altered"
    return None


def _attested(services: Services, stream: str) -> Attested:
    try:
        with services.store.database.connect() as sql:
            event = attested_event(sql, stream)
    except Altered:
        return Attested(None, "event_altered")
    return Attested(event, None if event else "event_missing")
