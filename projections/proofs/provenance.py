from functools import cache, partial
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.events import DocumentCreated, DocumentRenamed, DocumentRestored, DocumentTrashed
from attestary.domain.documents.images import ImageDeleted
from attestary.domain.hashes import digest, labelled
from attestary.domain.log.read_model import Reader, Rows, Where, read_model
from attestary.domain.proofs.proof import Json, ProofRecorded
from attestary.domain.proofs.provenance import ActionReported, ModelFailed
from attestary.domain.times import unix_microseconds
from attestary.projections.accounts.actors import account_behind
from attestary.projections.documents.access import Access, readable_ids, require_document
from attestary.projections.proofs.proofs import facts_of

Noteworthy = (
    DocumentCreated
    | DocumentRenamed
    | DocumentTrashed
    | DocumentRestored
    | ImageDeleted
    | ProofRecorded
    | ActionReported
)


class ProvenanceRow(Struct, frozen=True):
    id: int  # Its time in microseconds, which rises strictly within a trail.
    doc_id: str
    action: str
    actor: str
    change: str
    details: Json | None
    is_reported: bool


class FailureRow(Struct, frozen=True):
    doc_id: str
    provider: str
    model: str
    time: str


class ProvenanceFilter(NamedTuple):
    """Times are in microseconds, as the entries' ids are."""

    limit: int
    action: str | None = None
    before: int | None = None
    first: int | None = None
    last: int | None = None


class AttributedEntry(NamedTuple):
    row: ProvenanceRow
    account_id: str  # Of the person for whom the actor acted.


@read_model(ProvenanceRow, ("doc_id", "id", "action"))
def provenance_entries(rows: Rows[ProvenanceRow], event: Noteworthy) -> None:
    header, (action, details) = event.header, _described(event)
    number, is_reported = unix_microseconds(header.time), isinstance(event, ActionReported)
    row = ProvenanceRow(
        id=number,
        doc_id=header.trail,
        action=action,
        actor=header.actor,
        change=header.change,
        details=details,
        is_reported=is_reported,
    )
    rows.put(row, str(header.version))


@read_model(FailureRow, ("doc_id",))
def model_failures(rows: Rows[FailureRow], event: ModelFailed) -> None:
    header = event.header
    rows.put(
        FailureRow(doc_id=header.trail, provider=event.provider, model=event.model, time=header.time),
        str(header.version),
    )


def document_provenance(reader: Reader, caller: Caller, doc_id: str, wanted: ProvenanceFilter) -> list[AttributedEntry]:
    require_document(reader, caller, doc_id, hidden=True)
    return _entries(reader, [doc_id], wanted)


def readable_provenance(
    reader: Reader, caller: Caller, wanted: ProvenanceFilter, *, workspace_id: str, doc_id: str | None
) -> list[AttributedEntry]:
    return _entries(reader, readable_ids(reader, caller, workspace_id, doc_id), wanted)


def provenance_for_operator(
    reader: Reader, caller: Caller, doc_id: str, wanted: ProvenanceFilter
) -> list[AttributedEntry]:
    """Of any document. The details may hold its words, so they are left out unless the operator may read it."""
    found = _entries(reader, [doc_id], wanted)
    if Access(reader, caller.account_id).readable(doc_id):
        return found
    return [AttributedEntry(replace(row, details=None), account_id) for row, account_id in found]


def _described(event: Noteworthy) -> tuple[str, Json | None]:
    match event:
        case ProofRecorded(proof_id, deed):
            details = facts_of(deed) | {"proofId": proof_id, "proofHash": labelled(digest(event.packet()))}
            if deed.call:
                details |= {"provider": deed.call.provider, "model": deed.call.model}
            return deed.action, details
        case ActionReported():
            return event.action, (
                {"preview": event.preview} | (event.details or {})
            ) if event.preview else event.details
        case DocumentRenamed():
            return "rename", {"title": event.title}
        case ImageDeleted():
            return "image:delete", {"filename": event.key}
        case DocumentCreated():
            return "create", None
    return "delete" if isinstance(event, DocumentTrashed) else "restore", None


def _entries(reader: Reader, doc_ids: list[str], wanted: ProvenanceFilter) -> list[AttributedEntry]:
    """Newest first."""
    tests = {"action": wanted.action, "id <": wanted.before, "id >=": wanted.first, "id <=": wanted.last}
    where: Where = {"doc_id IN": doc_ids, **{test: value for test, value in tests.items() if value is not None}}
    account = cache(partial(account_behind, reader))
    return [
        AttributedEntry(row, account(row.actor))
        for row in reader.find(provenance_entries, where, "id DESC", wanted.limit)
    ]
