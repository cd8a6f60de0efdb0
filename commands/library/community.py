"""Posts, their comments, and reactions to both. An operator is the moderator."""

from typing import Any, Literal

from attestary.commands.ports.work import Work
from attestary.domain.errors import Forbidden, Invalid, NotFound
from attestary.domain.ids import new_id
from attestary.domain.library.posts import Post, PostEvent, Writing
from attestary.domain.library.reactions import Reactions
from attestary.domain.log.event import Event
from attestary.projections.accounts.accounts import is_signed_in_operator
from attestary.projections.library.community import PostView, any_post, post_view, shown_post, takes_replies

Noun = Literal["post", "comment"]


def write_post(work: Work, writing: Writing) -> PostView:
    if writing.type not in ("discussion", "comment") and not _is_moderator(work):
        raise Forbidden("operator_required", f"Only an operator may post this type: {writing.type}.")
    work.load(Post, work.caller.account_id, post_id := new_id()).write(writing)
    return post_view(work, work.caller, post_id, writing.noun)


def write_comment(work: Work, *, post_id: str, parent_id: str, text: str) -> PostView:
    shown_post(work, post_id, "post")
    if parent_id and not takes_replies(work, post_id=post_id, comment_id=parent_id):
        raise Invalid("invalid_parent", "`parentId` must be a comment on this post that is not itself a reply.")
    return write_post(work, Writing("comment", text, post_id=post_id, parent_id=parent_id))


def edit_post(work: Work, post_id: str, noun: Noun, changes: dict[str, Any]) -> PostView:
    """A moderator may pin a post, but nobody may put words into another's mouth."""
    author_id = shown_post(work, post_id, noun).author_id
    is_own = author_id == work.caller.account_id
    if not changes:
        raise Invalid("nothing_to_update", "Send at least one field to change.")
    if "pinned" in changes and not _is_moderator(work):
        raise Forbidden("operator_required", "Only an operator may pin a post.")
    if changes.keys() - {"pinned"} and not is_own:
        raise Forbidden("not_the_author", "Only its author may edit this.")
    post = work.load(Post, author_id, post_id)
    if post.is_removed or post.writing is None:
        raise NotFound("post_not_found", "This was deleted.")
    post.edit(changes, by_moderator=not is_own)
    return post_view(work, work.caller, post_id, noun)


def remove_post(work: Work, post_id: str, noun: Noun) -> None:
    author_id = shown_post(work, post_id, noun).author_id
    is_own = author_id == work.caller.account_id
    if not (is_own or _is_moderator(work)):
        raise Forbidden("not_the_author", "Only its author or an operator may delete this.")
    work.load(Post, author_id, post_id).set_removed(True, by_moderator=not is_own)


def restore_post(work: Work, post_id: str, noun: Noun) -> None:
    """For a moderator, who cannot publish again what its author took back."""
    post = work.load(Post, any_post(work, post_id, noun).author_id, post_id)
    if post.is_removed and not post.is_moderated:
        raise Forbidden("not_the_author", "Its author deleted this, so only they can bring it back.")
    post.set_removed(False, by_moderator=True)


def add_reaction(work: Work, post_id: str, noun: Noun, emoji: str) -> None:
    shown_post(work, post_id, noun)
    work.load(Reactions, work.caller.account_id).add(post_id, emoji)


def remove_reaction(work: Work, post_id: str, emoji: str) -> None:
    work.load(Reactions, work.caller.account_id).remove(post_id, emoji)


def may_undo_own(work: Work, event: Event) -> None:
    if event.header.trail != work.caller.account_id:
        raise Forbidden("not_the_author", "Only its author may undo this.")
    if isinstance(event, PostEvent) and event.by_moderator:
        raise Forbidden("operator_required", "An operator did this, so you cannot undo it.")


def _is_moderator(work: Work) -> bool:
    return is_signed_in_operator(work, work.caller)
