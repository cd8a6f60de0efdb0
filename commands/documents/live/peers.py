"""Who may open a socket, hear its news, and stay."""

from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import Protocol, TypeVar

from attestary.commands.accounts.authentication import require_valid_credential
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.access import role_in
from attestary.domain.documents.content.editor_types import Types
from attestary.domain.errors import Forbidden, Refusal, Unauthenticated
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import require_document, workspace_roles
from attestary.projections.documents.news import News
from attestary.projections.workspaces.members import DEFAULT_WORKSPACE, current_workspace


class Peer(Protocol):
    """One open socket."""

    caller: Caller
    workspace_id: str
    types: Types | None  # Those of its editor, if it named them.


P = TypeVar("P", bound=Peer)


def admit(reader: Reader, caller: Caller, *, doc_id: str | None, workspace_id: str) -> str:
    """To a document's socket, or else a workspace's. Gives the workspace that the right depends on, if any."""
    if doc_id:
        return require_document(reader, caller, doc_id).workspace_id
    return current_workspace(reader, caller, "" if workspace_id == DEFAULT_WORKSPACE else workspace_id)


def addressed(reader: Reader, news: Iterable[News], peers: Sequence[P]) -> list[tuple[list[P], News]]:
    """Each item, with those of the peers who may hear it."""
    roles_in = cache(partial(workspace_roles, reader))

    def may_hear(peer: Peer, item: News) -> bool:
        account_id = peer.caller.account_id
        if item.account_id:
            return account_id == item.account_id
        if peer.workspace_id != item.workspace_id or account_id not in (roles := roles_in(item.workspace_id) or {}):
            return False
        return item.document is None or role_in(item.document, account_id, roles) is not None

    return [([peer for peer in peers if may_hear(peer, item)], item) for item in news]


def no_longer_members(reader: Reader, peers: Iterable[P]) -> list[tuple[P, Refusal]]:
    roles_in = cache(partial(workspace_roles, reader))
    refusal = Forbidden("not_a_member", "You are no longer a member.")
    return [(peer, refusal) for peer in peers if peer.caller.account_id not in (roles_in(peer.workspace_id) or {})]


def signed_out(reader: Reader, peers: Iterable[P]) -> list[tuple[P, Refusal]]:
    """A socket lasts as long as its session, though the token that opened it expires sooner."""
    found: list[tuple[P, Refusal]] = []
    for peer in peers:
        try:
            require_valid_credential(reader, peer.caller)
        except Unauthenticated as refusal:
            found.append((peer, refusal))
    return found
