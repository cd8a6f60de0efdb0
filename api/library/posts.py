from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType, field, structs

from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByTime
from attestary.api.http.policies import account_holder, operator
from attestary.api.http.replies import Ok
from attestary.api.library.authorship import POSTING, Authored, Id, authored_fields
from attestary.commands.library import community as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Malformed
from attestary.domain.library.posts import PostType, Writing
from attestary.domain.log.read_model import Reader
from attestary.projections.library.community import PostView, feed, post_view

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


class FeedQuery(PageByTime):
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
        return OnePost(post=_post_response(post_view(reader, caller, query.id, "post")))
    before = query.cursor if query.before else None
    views = feed(reader, caller, kind=query.type, before=before, limit=query.size(usual=20, most=50))
    return PostFeed(posts=[_post_response(view) for view in views])


@route(f"POST {POSTS}", allow=account_holder, limit=POSTING)
def create_post(work: Work, body: NewPost) -> OnePost:
    """Anyone may start a discussion. The other types need an operator."""
    return OnePost(post=_post_response(commands.write_post(work, Writing(**structs.asdict(body)))))


@route(f"PATCH {POSTS}", allow=account_holder)
def edit_post(work: Work, body: PostPatch) -> OnePost:
    """Changes the fields of a post that are sent."""
    changes = {name: value for name, value in structs.asdict(body).items() if value is not UNSET and name != "post_id"}
    return OnePost(post=_post_response(commands.edit_post(work, body.post_id, "post", changes)))


@route(f"DELETE {POSTS}", allow=account_holder)
def delete_post(work: Work, query: WhichPost, body: WhichPost) -> Ok:
    """Its comments are hidden with it. Its author can undo this, on their account's trail."""
    if not (post_id := body.post_id or query.post_id):
        raise Malformed("invalid_request", "Send the `postId`.")
    commands.remove_post(work, post_id, "post")
    return Ok()


@route("POST /api/community/restore", allow=operator)
def restore_post_or_comment(work: Work, body: WhichPostOrComment) -> Ok:
    """Brings back what an operator deleted."""
    commands.restore_post(work, body.post_id or body.comment_id or "", "post" if body.post_id else "comment")
    return Ok()


def _post_response(view: PostView) -> CommunityPost:
    writing = view.row.writing
    return CommunityPost(
        **authored_fields(view),
        type=view.row.type,
        title=writing.title,
        body=writing.text,
        pinned=writing.pinned,
        event_date=writing.event_date,
        event_link=writing.event_link,
        resource_url=writing.resource_url,
        og_image_url=writing.image_url,
        comment_count=view.comment_count,
    )
