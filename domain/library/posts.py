"""Community posts and comments. Each is a stream on its author's trail, where the author can undo and erase it."""

import re
from typing import Any, Literal

from msgspec import Struct, structs

from attestary.domain.errors import Invalid
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible

LONGEST_POST = 10_000
LONGEST_COMMENT = 2000

PostType = Literal["discussion", "announcement", "event", "resource"]


class Writing(Struct, frozen=True, omit_defaults=True):
    type: PostType | Literal["comment"]
    text: str
    title: str | None = None
    event_date: str | None = None
    event_link: str | None = None
    resource_url: str | None = None
    image_url: str | None = None
    pinned: bool = False
    post_id: str = ""  # What a comment is on.
    parent_id: str = ""  # The comment that it answers.

    @property
    def noun(self) -> str:
        return "comment" if self.type == "comment" else "post"

    def checked(self) -> "Writing":
        longest, text = LONGEST_COMMENT if self.type == "comment" else LONGEST_POST, self.text.strip()
        if not 0 < len(text) <= longest:
            raise Invalid("invalid_text", f"A {self.noun} must have 1 to {longest:,} characters.")
        if self.type == "event" and not (self.event_date and self.event_link):
            raise Invalid("invalid_event", "An event needs an `eventDate` and an `eventLink`.")
        for link in self.event_link, self.resource_url, self.image_url:
            if link and not re.fullmatch(r"(?i)https?://\S+", link):
                raise Invalid("invalid_link", "A link must be an http or https URL.")
        return structs.replace(self, text=text)


class PostEvent(Reversible):
    id: str
    by_moderator: bool  # Then its author cannot undo it.

    def footprint(self) -> Footprint:
        return Footprint((("post", self.id),))


class Posted(PostEvent):
    TOPIC = "post.written"
    TEXT = "Wrote a {writing.noun} in the community"
    writing: Writing

    def apply(self, post: "Post") -> None:
        post.writing = self.writing

    def undo(self, post: "Post") -> None:
        post.set_removed(True)


class PostEdited(PostEvent):
    TOPIC = "post.edited"
    TEXT = "Changed a community post or comment ({field})"
    field: str
    value: str | bool | None
    previous: str | bool | None

    def apply(self, post: "Post") -> None:
        assert post.writing
        post.writing = self.applied_to(post.writing)

    def applied_to(self, writing: Writing) -> Writing:
        return structs.replace(writing, **{self.field: self.value})

    def undo(self, post: "Post") -> None:
        post.record(PostEdited(self.id, False, self.field, self.previous, self.value))

    def footprint(self) -> Footprint:
        return Footprint((("post", self.id, self.field),))


class PostRemoved(PostEvent):
    TOPIC = "post.removed"
    TEXT = "Deleted a community post or comment"

    def apply(self, post: "Post") -> None:
        post.is_removed, post.is_moderated = True, self.by_moderator

    def undo(self, post: "Post") -> None:
        post.set_removed(False)


class PostRestored(PostEvent):
    TOPIC = "post.restored"
    TEXT = "Restored a community post or comment"

    def apply(self, post: "Post") -> None:
        post.is_removed = False

    def undo(self, post: "Post") -> None:
        post.set_removed(True)


class Post(Aggregate):
    KIND = "post"

    writing: Writing | None = None
    is_removed: bool = False
    is_moderated: bool = False  # Whether its last removal was a moderator's.

    @property
    def key(self) -> str:
        return self.id.rpartition(":")[2]

    def write(self, writing: Writing) -> None:
        self.record(Posted(self.key, False, writing.checked()))

    def edit(self, changes: dict[str, Any], by_moderator: bool) -> None:
        assert self.writing
        edited = structs.replace(self.writing, **changes).checked()
        for field in changes:
            if (value := getattr(edited, field)) != (previous := getattr(self.writing, field)):
                self.record(PostEdited(self.key, by_moderator, field, value, previous))

    def set_removed(self, is_removed: bool, by_moderator: bool = False) -> None:
        if is_removed != self.is_removed:
            self.record((PostRemoved if is_removed else PostRestored)(self.key, by_moderator))
