from collections.abc import Sequence
from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType, field, structs

from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.paging import OlderPage
from attestary.api.http.policies import account_holder, operator
from attestary.api.http.replies import Ok
from attestary.api.library.authorship import POSTING, Authored, Id, authored, moderates
from attestary.commands.library import community as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Invalid, Malformed
from attestary.domain.library.posts import PostType, Writing
from attestary.domain.log.read_model import Reader
from attestary.projections.library.community import PostRow, any_post, comment_count, feed, shown_post

POSTS = "/api/community/posts"

Detail = Annotated[str, Meta(max_length=2000)] | None

route = Routes(LIBRARY, "Community")


class NewPost(Struct, rename="camel"):
    text: str = field(name="body")
    type: PostType = "discussion"
    title: Detail = None
    event_date: Detail = None
    event_link: Detail = None
    resource_url: Detail = None
    image_url: Detail = field(default=None, name="ogImageUrl")


class PostPatch(Struct, rename="camel"):
    post_id: Id
    text: str | UnsetType = field(default=UNSET, name="body")
    title: Detail | UnsetType = UNSET
    event_date: Detail | UnsetType = UNSET
    event_link: Detail | UnsetType = UNSET
    resource_url: Detail | UnsetType = UNSET
    image_url: Detail | UnsetType = field(default=UNSET, name="ogImageUrl")
    pinned: bool | UnsetType = UNSET


class WhichPost(Struct, rename="camel"):
    post_id: Id | None = None


class WhichPostOrComment(WhichPost):
    comment_id: Id | None = None


class FeedQuery(OlderPage):
    id: str | None = None
    type: PostType | None = None


class CommunityPost(Authored, kw_only=True):
    type: str
    title: str | None
    body: str
    pinned: bool
    event_date: str | None
    event_link: str | None
    resource_url: str | None
    og_image_url: str | None
    comment_count: int


class OnePost(Ok, kw_only=True):
    post: CommunityPost


class PostFeed(Ok, kw_only=True):
    posts: list[CommunityPost]


@route(f"GET {POSTS}", allow=account_holder)
def list_posts(reader: Reader, caller: Caller, query: FeedQuery) -> PostFeed | OnePost:
    """Pinned posts, then the newest. With `id`, that one post."""
    if query.id:
        return OnePost(post=_worded(reader, caller, [shown_post(reader, query.id, "post")])[0])
    rows = feed(reader, query.type, query.cursor if query.before else None, query.size(usual=20, most=50))
    return PostFeed(posts=_worded(reader, caller, rows))


@route(f"POST {POSTS}", allow=account_holder, limit=POSTING)
def create_post(work: Work, body: NewPost) -> OnePost:
    """Anyone may start a discussion. The other types need an operator."""
    post_id = commands.write_post(work, Writing(**structs.asdict(body)), moderates(work))
    return OnePost(post=_worded(work, work.caller, [shown_post(work, post_id, "post")])[0])


@route(f"PATCH {POSTS}", allow=account_holder)
def edit_post(work: Work, body: PostPatch) -> OnePost:
    changes = {name: value for name, value in structs.asdict(body).items() if value is not UNSET and name != "post_id"}
    row = shown_post(work, body.post_id, "post")
    if not changes:
        raise Invalid("nothing_to_update", "Send at least one field to change.")
    commands.edit_post(work, row.author_id, row.id, changes, moderates(work))
    return OnePost(post=_worded(work, work.caller, [shown_post(work, row.id, "post")])[0])


@route(f"DELETE {POSTS}", allow=account_holder)
def delete_post(work: Work, query: WhichPost, body: WhichPost) -> Ok:
    """Its comments are hidden with it. Its author can undo this, on their account's trail."""
    if not (post_id := body.post_id or query.post_id):
        raise Malformed("invalid_request", "Send the `postId`.")
    commands.remove(work, shown_post(work, post_id, "post").author_id, post_id, moderates(work))
    return Ok()


@route("POST /api/community/restore", allow=operator)
def restore_post_or_comment(work: Work, body: WhichPostOrComment) -> Ok:
    """Brings back what an operator deleted."""
    row = any_post(work, body.post_id or body.comment_id or "", "post" if body.post_id else "comment")
    commands.restore(work, row.author_id, row.id)
    return Ok()


def _worded(reader: Reader, caller: Caller, rows: Sequence[PostRow]) -> list[CommunityPost]:
    return [
        CommunityPost(
            **common,
            type=row.type,
            title=row.writing.title,
            body=row.writing.text,
            pinned=row.writing.pinned,
            event_date=row.writing.event_date,
            event_link=row.writing.event_link,
            resource_url=row.writing.resource_url,
            og_image_url=row.writing.image_url,
            comment_count=comment_count(reader, row.id),
        )
        for row, common in zip(rows, authored(reader, caller.account_id, rows), strict=True)
    ]
