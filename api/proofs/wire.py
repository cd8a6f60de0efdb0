"""What the routes for proofs share."""

from collections.abc import Callable

from msgspec import Struct

from attestary.api.documents.wire import named_workspace
from attestary.api.http.call import Call
from attestary.api.services import Services
from attestary.domain.errors import Conflict, NotFound
from attestary.domain.hashes import labelled
from attestary.domain.log.read_model import Reader
from attestary.infra.files.vault import Damaged
from attestary.projections.documents.access import Access
from attestary.projections.proofs.proofs import ProofRow

_SECONDS_BELOW, _MILLISECONDS_BELOW = 10**11, 10**14


class ProofReference(Struct):
    id: int | str
    path: str
    timestamp: str


def reference(row: ProofRow, id_as: Callable[[int], int | str] = int) -> ProofReference:
    """The contract gives the id as a number in some replies and as text in others."""
    return ProofReference(id_as(row.id), row.packet_path, row.time)


def proof_headers(row: ProofRow) -> dict[str, str]:
    return {"x-proof-id": str(row.id), "x-content-hash": labelled(row.sha256)}


def readable_ids(call: Call, reader: Reader, doc_id: str | None = None) -> list[str]:
    """All that the caller may read, narrowed by `doc_id` or else by X-Workspace-Id."""
    access = Access(reader, call.caller.account_id)
    if doc_id:
        return [doc_id] if access.readable(doc_id) else []
    return [row.id for row in access.documents(named_workspace(call))]


def microseconds_in(moment: int) -> range:
    """A Unix time in seconds, milliseconds or microseconds. Its size tells which."""
    unit = 10**6 if moment < _SECONDS_BELOW else 1000 if moment < _MILLISECONDS_BELOW else 1
    return range(moment * unit, (moment + 1) * unit)


def stored_bytes(services: Services, doc_id: str, file_id: str) -> bytes:
    """Damage does not pass with time, so it is no 503."""
    try:
        return services.files.read(doc_id, file_id)
    except Damaged as damage:
        raise (NotFound if damage.code == "file_missing" else Conflict)(damage.code, damage.message) from None
