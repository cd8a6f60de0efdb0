from collections.abc import Sequence

from msgspec import Struct

from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Ok
from attestary.api.library.authorship import POSTING, Authored, Id, authored, moderates
from attestary.commands.library import community as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Invalid, Malformed
from attestary.domain.library.posts import Writing
from attestary.domain.log.read_model import Reader
from attestary.projections.library.community import PostRow, comments_on, community_posts, shown_post

COMMENTS = "/api/community/comments"

route = Routes(LIBRARY, "Community")


class OnPost(Struct, rename="camel"):
    post_id: Id


class NewPostComment(OnPost):
    content: str
    parent_id: str | None = None


class PostCommentPatch(Struct, rename="camel"):
    comment_id: Id
    content: str


class WhichComment(Struct, rename="camel"):
    comment_id: Id | None = None


class PostComment(Authored, kw_only=True):
    content: str
    parent_id: str | None
    replies: list["PostComment"]


class OnePostComment(Ok, kw_only=True):
    comment: PostComment


class PostComments(Ok, kw_only=True):
    comments: list[PostComment]
    count: int


@route(f"GET {COMMENTS}", allow=account_holder)
def list_post_comments(reader: Reader, caller: Caller, query: OnPost) -> PostComments:
    """Oldest first, each with its replies. A reply to a deleted comment stands by itself."""
    comments = _worded(reader, caller, comments_on(reader, shown_post(reader, query.post_id, "post").id))
    by_id: dict[str | None, PostComment] = {comment.id: comment for comment in comments}
    threads: list[PostComment] = []
    for comment in comments:
        (by_id[comment.parent_id].replies if comment.parent_id in by_id else threads).append(comment)
    return PostComments(comments=threads, count=len(comments))


@route(f"POST {COMMENTS}", allow=account_holder, limit=POSTING)
def comment_on_post(work: Work, body: NewPostComment) -> OnePostComment:
    post_id, parent_id = shown_post(work, body.post_id, "post").id, body.parent_id or ""
    if parent_id:
        parents = work.find(community_posts, {"id": parent_id, "post_id": post_id, "state": "shown"})
        if not parents or parents[0].writing.parent_id:
            raise Invalid("invalid_parent", "`parentId` must be a comment on this post that is not itself a reply.")
    writing = Writing("comment", body.content, post_id=post_id, parent_id=parent_id)
    return _one(work, commands.write_post(work, writing, moderates(work)))


@route(f"PATCH {COMMENTS}", allow=account_holder)
def edit_post_comment(work: Work, body: PostCommentPatch) -> OnePostComment:
    row = shown_post(work, body.comment_id, "comment")
    commands.edit_post(work, row.author_id, row.id, {"text": body.content}, moderates(work))
    return _one(work, row.id)


@route(f"DELETE {COMMENTS}", allow=account_holder)
def delete_post_comment(work: Work, query: WhichComment, body: WhichComment) -> Ok:
    if not (comment_id := body.comment_id or query.comment_id):
        raise Malformed("invalid_request", "Send the `commentId`.")
    commands.remove(work, shown_post(work, comment_id, "comment").author_id, comment_id, moderates(work))
    return Ok()


def _one(work: Work, comment_id: str) -> OnePostComment:
    return OnePostComment(comment=_worded(work, work.caller, [shown_post(work, comment_id, "comment")])[0])


def _worded(reader: Reader, caller: Caller, rows: Sequence[PostRow]) -> list[PostComment]:
    return [
        PostComment(**common, content=row.writing.text, parent_id=row.writing.parent_id or None, replies=[])
        for row, common in zip(rows, authored(reader, caller.account_id, rows), strict=True)
    ]
