from typing import Any

from attestary.commands.ports.work import Work
from attestary.domain.errors import Forbidden, NotFound
from attestary.domain.ids import new_id
from attestary.domain.library.posts import Post, PostEvent, Writing
from attestary.domain.log.event import Event


def write_post(work: Work, writing: Writing, is_moderator: bool) -> str:
    if writing.type not in ("discussion", "comment") and not is_moderator:
        raise Forbidden("operator_required", f"Only an operator may post this type: {writing.type}.")
    work.load(Post, work.caller.account_id, post_id := new_id()).write(writing)
    return post_id


def edit_post(work: Work, author_id: str, post_id: str, changes: dict[str, Any], is_moderator: bool) -> None:
    """A moderator may pin a post, but nobody may put words into another's mouth."""
    is_own = author_id == work.caller.account_id
    if "pinned" in changes and not is_moderator:
        raise Forbidden("operator_required", "Only an operator may pin a post.")
    if changes.keys() - {"pinned"} and not is_own:
        raise Forbidden("not_the_author", "Only its author may edit this.")
    post = work.load(Post, author_id, post_id)
    if post.is_removed or post.writing is None:
        raise NotFound("post_not_found", "This was deleted.")
    post.edit(changes, by_moderator=not is_own)


def remove(work: Work, author_id: str, post_id: str, is_moderator: bool) -> None:
    is_own = author_id == work.caller.account_id
    if not (is_own or is_moderator):
        raise Forbidden("not_the_author", "Only its author or an operator may delete this.")
    work.load(Post, author_id, post_id).set_removed(True, by_moderator=not is_own)


def restore(work: Work, author_id: str, post_id: str) -> None:
    """For a moderator, who cannot publish again what its author took back."""
    post = work.load(Post, author_id, post_id)
    if post.is_removed and not post.is_moderated:
        raise Forbidden("not_the_author", "Its author deleted this, so only they can bring it back.")
    post.set_removed(False, by_moderator=True)


def may_undo_own(work: Work, event: Event) -> None:
    if event.header.trail != work.caller.account_id:
        raise Forbidden("not_the_author", "Only its author may undo this.")
    if isinstance(event, PostEvent) and event.by_moderator:
        raise Forbidden("operator_required", "An operator did this, so you cannot undo it.")
