from msgspec import Struct

from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Ok
from attestary.api.library.authorship import POSTING, Authored, Id, authored_fields
from attestary.commands.library import community as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Malformed
from attestary.domain.log.read_model import Reader
from attestary.projections.library.community import PostView, comments_on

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
    comments = [_comment_response(view) for view in comments_on(reader, caller, query.post_id)]
    by_id: dict[str | None, PostComment] = {comment.id: comment for comment in comments}
    threads: list[PostComment] = []
    for comment in comments:
        (by_id[comment.parent_id].replies if comment.parent_id in by_id else threads).append(comment)
    return PostComments(comments=threads, count=len(comments))


@route(f"POST {COMMENTS}", allow=account_holder, limit=POSTING)
def comment_on_post(work: Work, body: NewPostComment) -> OnePostComment:
    """Comments on a post, or replies to a comment."""
    view = commands.write_comment(work, post_id=body.post_id, parent_id=body.parent_id or "", text=body.content)
    return OnePostComment(comment=_comment_response(view))


@route(f"PATCH {COMMENTS}", allow=account_holder)
def edit_post_comment(work: Work, body: PostCommentPatch) -> OnePostComment:
    """Changes the text of a comment."""
    view = commands.edit_post(work, body.comment_id, "comment", {"text": body.content})
    return OnePostComment(comment=_comment_response(view))


@route(f"DELETE {COMMENTS}", allow=account_holder)
def delete_post_comment(work: Work, query: WhichComment, body: WhichComment) -> Ok:
    """Deletes a comment on a post."""
    if not (comment_id := body.comment_id or query.comment_id):
        raise Malformed("invalid_request", "Send the `commentId`.")
    commands.remove_post(work, comment_id, "comment")
    return Ok()


def _comment_response(view: PostView) -> PostComment:
    writing = view.row.writing
    return PostComment(**authored_fields(view), content=writing.text, parent_id=writing.parent_id or None, replies=[])
