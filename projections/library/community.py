from typing import Literal

from msgspec import Struct

from attestary.domain.errors import NotFound
from attestary.domain.library.posts import Posted, PostEdited, PostEvent, PostRemoved, PostRestored, Writing
from attestary.domain.library.reactions import Reacted, ReactionEvent
from attestary.domain.log.read_model import Reader, Rows, read_model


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


@read_model(PostRow, ("id",), ("post_id", "state", "created_at"), ("type",))
def community_posts(rows: Rows[PostRow], event: PostEvent) -> None:
    header, row = event.header, None if isinstance(event, Posted) else rows.get()
    match event:
        case Posted(writing=writing):
            rows.put(PostRow(event.id, header.trail, writing.post_id, writing.type, header.time, writing))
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


def feed(reader: Reader, kind: str | None, before: str | None, limit: int) -> list[PostRow]:
    """Newest first. The first page has the pinned posts as well, at its head."""
    posts = {"post_id": "", **({"type": kind} if kind else {})}
    pinned = [] if before else reader.find(community_posts, posts | {"state": "pinned"}, "created_at DESC")
    older = posts | {"state": "shown", "created_at <": before or "9999"}
    return pinned + reader.find(community_posts, older, "created_at DESC", limit)


def comments_on(reader: Reader, post_id: str) -> list[PostRow]:
    return reader.find(community_posts, {"post_id": post_id, "state": "shown"}, "created_at")


def comment_count(reader: Reader, post_id: str) -> int:
    return reader.count(community_posts, {"post_id": post_id, "state": "shown"})


def _missing(noun: str) -> NotFound:
    return NotFound(f"{noun}_not_found", f"There is no such {noun}.")
