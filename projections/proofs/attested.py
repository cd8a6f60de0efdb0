"""A proof's event as it is stored now, checked against its trail's tree."""

from typing import NamedTuple

from attestary.domain.errors import Conflict
from attestary.domain.hashes import digest
from attestary.domain.log.event import Event
from attestary.domain.log.read_model import Altered, Reader
from attestary.domain.proofs.checks import FAULTS, Fault
from attestary.domain.proofs.proof import Proof, ProofRecorded
from attestary.projections.proofs.proofs import ProofRow


class Attested(NamedTuple):
    event: Event | None
    fault: Fault | None


def intact_proof(reader: Reader, row: ProofRow) -> ProofRecorded:
    event, fault = attested_proof(reader, row)
    if fault:
        raise Conflict(fault, FAULTS[fault][1])
    assert isinstance(event, ProofRecorded)
    return event


def attested_proof(reader: Reader, row: ProofRow) -> Attested:
    event, fault = attested(reader, Proof.stream(row.doc_id, str(row.id)))
    is_as_listed = (
        isinstance(event, ProofRecorded) and digest(event.packet()) == row.packet_sha256 and event.deed.file == row.file
    )
    return Attested(event, None) if is_as_listed else Attested(None, fault or "event_altered")


def attested(reader: Reader, stream: str) -> Attested:
    try:
        event = reader.attested_event(stream)
    except Altered:
        return Attested(None, "event_altered")
    return Attested(event, None if event else "event_missing")
