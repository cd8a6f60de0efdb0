"""How far a trail reaches, for erasure and rollback."""

from typing import NamedTuple

from attestary.domain.accounts.caller import Caller
from attestary.domain.accounts.credentials import checked_email
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.invite import Invite
from attestary.projections.accounts.accounts import account_by_id
from attestary.projections.accounts.actors import actors_of
from attestary.projections.documents import reach as documents
from attestary.projections.library.correspondence import streams_of_address
from attestary.projections.trails.trails import is_readable
from attestary.projections.workspaces.invites import invites_to
from attestary.projections.workspaces.members import members
from attestary.projections.workspaces.workspaces import workspace_by_id


class ErasureScope(NamedTuple):
    trails: list[str]  # These go whole, but for what must outlive its owner.
    streams: list[str]  # These lie in other trails.
    memberships: list[tuple[str, str]]  # A workspace that stays, and the account that leaves it.


def owner_of(reader: Reader, trail: str) -> str | None:
    if account_by_id(reader, trail):
        return trail
    workspace = workspace_by_id(reader, trail)
    return workspace.owner_id if workspace else documents.owner_of(reader, trail)


def readable_trails_within(reader: Reader, caller: Caller, trail: str) -> list[str]:
    return [inner for inner in documents.documents_within(reader, trail) if is_readable(reader, caller, inner)]


def scope_of_trail(reader: Reader, trail: str) -> ErasureScope:
    """An account takes the workspaces that it owns and what it wrote elsewhere. A workspace takes its documents."""
    trails, streams, memberships = [trail], [], []
    if account := account_by_id(reader, trail):
        rows = reader.find(members, {"account_id": trail})
        trails += [row.workspace_id for row in rows if row.role == "owner"]
        memberships = [(row.workspace_id, trail) for row in rows if row.role != "owner"]
        streams = reader.personal_streams(actors_of(reader, trail)) + _streams_under(reader, account.email)
    inner = [doc_id for one in trails for doc_id in documents.documents_within(reader, one)]
    trails = list(dict.fromkeys(trails + inner))
    streams += [stream for one in trails for stream in documents.streams_about(reader, one)]
    return ErasureScope(trails, streams, memberships)


def scope_of_address(reader: Reader, email: str) -> ErasureScope:
    """What was sent or subscribed under an address, without the account that may have it."""
    return ErasureScope(trails=[], streams=_streams_under(reader, checked_email(email)), memberships=[])


def _streams_under(reader: Reader, email: str) -> list[str]:
    invites = [Invite.stream(row.workspace_id, str(row.id)) for row in invites_to(reader, email)]
    return streams_of_address(reader, email) + invites
