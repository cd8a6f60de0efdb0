from typing import Literal

from msgspec import Struct

from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Ok
from attestary.api.library.authorship import POSTING, Id
from attestary.commands.library import community as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.library.community import post_view

REACTIONS = "/api/community/reactions"

route = Routes(LIBRARY, "Community")


class ReactionTarget(Struct, rename="camel"):
    target_type: Literal["post", "comment"]
    target_id: Id


class Reaction(ReactionTarget):
    emoji: str


class ReactionOutcome(Ok, kw_only=True):
    action: Literal["added", "removed"]


class ReactionCounts(Ok, rename="camel", kw_only=True):
    reactions: dict[str, int]
    my_reactions: list[str]


@route(f"GET {REACTIONS}", allow=account_holder)
def list_reactions(reader: Reader, caller: Caller, query: ReactionTarget) -> ReactionCounts:
    """The reactions to a post or a comment, and which are the caller's."""
    view = post_view(reader, caller, query.target_id, query.target_type)
    return ReactionCounts(reactions=view.reactions, my_reactions=view.own_reactions)


@route(f"POST {REACTIONS}", allow=account_holder, limit=POSTING)
def add_reaction(work: Work, body: Reaction) -> ReactionOutcome:
    """Sent twice, it counts once."""
    commands.add_reaction(work, body.target_id, body.target_type, body.emoji)
    return ReactionOutcome(action="added")


@route(f"DELETE {REACTIONS}", allow=account_holder)
def remove_reaction(work: Work, body: Reaction) -> ReactionOutcome:
    """Takes back one of the caller's reactions."""
    commands.remove_reaction(work, body.target_id, body.emoji)
    return ReactionOutcome(action="removed")
