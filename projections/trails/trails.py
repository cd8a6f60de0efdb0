"""Which trails a caller may read, and what they hold."""

from typing import Literal

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import NotFound
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import is_signed_in_operator, name_of
from attestary.projections.documents.access import Access
from attestary.projections.documents.documents import document_by_id
from attestary.projections.workspaces.members import member, memberships, sees_private_in
from attestary.projections.workspaces.workspaces import workspace_by_id

Kind = Literal["account", "workspace", "document", "system"]


class Trail(Struct):
    id: str
    kind: Kind
    name: str
    size: int


def trails_of(reader: Reader, caller: Caller) -> list[Trail]:
    account_id = caller.account_id
    joined = memberships(reader, account_id) + memberships(reader, account_id, deleted=True)
    found: list[tuple[str, Kind, str]] = []
    if caller.kind != "agent":  # An account's trail tells of its credentials.
        found.append((account_id, "account", name_of(reader, account_id)))
    found += [(workspace.id, "workspace", workspace.name) for workspace, _ in joined]
    found += [(row.id, "document", row.title) for row in Access(reader, account_id).documents(trashed=None)]
    if is_signed_in_operator(reader, caller):
        found.append((SYSTEM_TRAIL, "system", "System"))
    sizes = reader.trail_sizes([trail for trail, _, _ in found])
    return [Trail(id=trail, kind=kind, name=name, size=sizes.get(trail, 0)) for trail, kind, name in found]


def require_readable(reader: Reader, caller: Caller, trail: str) -> None:
    if not is_readable(reader, caller, trail):
        raise NotFound("not_found", "There is no such trail, or you may not read it.")


def sees_private(reader: Reader, caller: Caller, trail: str) -> bool:
    """Whether the caller, who may read the trail, also sees the payloads of its private events."""
    if document := document_by_id(reader, trail):
        return caller.kind != "agent" and Access(reader, caller.account_id).role(document) == "owner"
    return sees_private_in(reader, caller, trail)


def last_eraser(reader: Reader, trail: str) -> str | None:
    """The actor who erased the trail, if that is how it ends. They can still fetch its proofs."""
    last = reader.entries(trail, reader.trail_size(trail) - 2, 1)
    if last and last[0].header.erased and reader.entries(trail, -1, 1)[0].event is None:
        return last[0].header.actor
    return None


def is_readable(reader: Reader, caller: Caller, trail: str) -> bool:
    if trail == SYSTEM_TRAIL:
        allowed = is_signed_in_operator(reader, caller)
    elif (found := member(reader, trail, caller.account_id)) and (workspace := workspace_by_id(reader, trail)):
        allowed = found.role == "owner" or not workspace.is_deleted
    elif document := document_by_id(reader, trail):
        allowed = Access(reader, caller.account_id).sees_history(document)
    else:
        allowed = trail == caller.account_id and caller.kind != "agent"
    return allowed or _may_prove_erasure(reader, caller, trail)


def _may_prove_erasure(reader: Reader, caller: Caller, trail: str) -> bool:
    eraser = last_eraser(reader, trail)
    return eraser is not None and (eraser == caller.actor or is_signed_in_operator(reader, caller))
