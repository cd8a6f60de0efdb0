from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, partial
from typing import Literal, NamedTuple

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import NotFound
from attestary.domain.library.posts import Posted, PostEdited, PostEvent, PostRemoved, PostRestored, Writing
from attestary.domain.library.reactions import Reacted, ReactionEvent
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.accounts.accounts import is_operator, name_of


class PostRow(Struct, frozen=True):
    id: str
    author_id: str
    post_id: str  # Empty for a post.
    type: str
    created_at: str
    writing: Writing
    state: Literal["shown", "pinned", "removed"] = "shown"
    updated_at: str | None = None


class ReactionRow(Struct, frozen=True):
    target_id: str
    account_id: str
    emoji: str


class PostView(NamedTuple):
    """A post or a comment, as one account sees it."""

    row: PostRow
    author_name: str
    is_by_operator: bool
    is_own: bool
    reactions: dict[str, int]
    own_reactions: list[str]
    comment_count: int


@read_model(PostRow, ("id",), ("post_id", "state", "created_at"), ("type",))
def community_posts(rows: Rows[PostRow], event: PostEvent) -> None:
    header, row = event.header, None if isinstance(event, Posted) else rows.get()
    match event:
        case Posted(writing=writing):
            rows.put(
                PostRow(
                    id=event.id,
                    author_id=header.trail,
                    post_id=writing.post_id,
                    type=writing.type,
                    created_at=header.time,
                    writing=writing,
                )
            )
        case PostEdited(field="pinned") if row:
            rows.update(writing=event.applied_to(row.writing), state="pinned" if event.value else "shown")
        case PostEdited() if row:
            rows.update(writing=event.applied_to(row.writing), updated_at=header.time)
        case PostRemoved():
            rows.update(state="removed")
        case PostRestored() if row:
            rows.update(state="pinned" if row.writing.pinned else "shown")


@read_model(ReactionRow, ("target_id",))
def community_reactions(rows: Rows[ReactionRow], event: ReactionEvent) -> None:
    if isinstance(event, Reacted):
        rows.put(ReactionRow(event.target_id, event.header.trail, event.emoji), event.key)
    else:
        rows.delete(event.key)


def any_post(reader: Reader, post_id: str, noun: str) -> PostRow:
    """A post or a comment, as `noun` says, even a deleted one."""
    for row in reader.find(community_posts, {"id": post_id}):
        if row.writing.noun == noun:
            return row
    raise _missing(noun)


def shown_post(reader: Reader, post_id: str, noun: str) -> PostRow:
    """A comment is shown only while its post is."""
    if (row := any_post(reader, post_id, noun)).state == "removed":
        raise _missing(noun)
    if row.post_id:
        shown_post(reader, row.post_id, "post")
    return row


def post_view(reader: Reader, caller: Caller, post_id: str, noun: str) -> PostView:
    return _views(reader, caller, [shown_post(reader, post_id, noun)])[0]


def feed(reader: Reader, caller: Caller, *, kind: str | None, before: str | None, limit: int) -> list[PostView]:
    """Newest first. The first page has the pinned posts as well, at its head."""
    posts = {"post_id": "", **({"type": kind} if kind else {})}
    pinned = [] if before else reader.find(community_posts, posts | {"state": "pinned"}, "created_at DESC")
    older = posts | {"state": "shown", "created_at <": before or "9999"}
    return _views(reader, caller, pinned + reader.find(community_posts, older, "created_at DESC", limit))


def comments_on(reader: Reader, caller: Caller, post_id: str) -> list[PostView]:
    """Oldest first."""
    shown_post(reader, post_id, "post")
    return _views(reader, caller, reader.find(community_posts, {"post_id": post_id, "state": "shown"}, "created_at"))


def takes_replies(reader: Reader, *, post_id: str, comment_id: str) -> bool:
    found = reader.find(community_posts, {"id": comment_id, "post_id": post_id, "state": "shown"})
    return bool(found) and not found[0].writing.parent_id


def _missing(noun: str) -> NotFound:
    return NotFound(f"{noun}_not_found", f"There is no such {noun}.")


def _views(reader: Reader, caller: Caller, rows: Sequence[PostRow]) -> list[PostView]:
    given = defaultdict(list)
    for reaction in reader.find(community_reactions, {"target_id IN": [row.id for row in rows]}, "key"):
        given[reaction.target_id].append(reaction)
    names, operators = cache(partial(name_of, reader)), cache(partial(is_operator, reader))
    return [
        PostView(
            row=row,
            author_name=names(row.author_id),
            is_by_operator=operators(row.author_id),
            is_own=row.author_id == caller.account_id,
            reactions=dict(Counter(one.emoji for one in given[row.id])),
            own_reactions=[one.emoji for one in given[row.id] if one.account_id == caller.account_id],
            comment_count=0 if row.post_id else reader.count(community_posts, {"post_id": row.id, "state": "shown"}),
        )
        for row in rows
    ]
