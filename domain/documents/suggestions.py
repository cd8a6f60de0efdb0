from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.documents.content.anchors import Anchor, Places
from attestary.domain.documents.content.splicing import Splice
from attestary.domain.documents.items import Deletion, Item, ItemAdded, ItemDeleted, ItemEvent, ItemRestored, Outsider
from attestary.domain.documents.quoting import Quoted
from attestary.domain.errors import Invalid

ChangeType = Literal["insert", "delete", "replace"]
Verdict = Literal["accepted", "rejected"]
Status = Literal["pending", "accepted", "rejected"]


class Proposal(Struct, frozen=True):
    kind: ChangeType
    start: int
    end: int
    original: str | None
    proposed: str | None

    def at(self, quoted: Quoted) -> "Proposal":
        """An insertion goes after the quoted words. Any other change is of them."""
        if self.kind == "insert":
            return replace(self, start=quoted.end, end=quoted.end, original=None)
        return replace(self, start=quoted.start, end=quoted.end, original=quoted.text)

    def anchor_in(self, places: Places) -> Anchor | None:
        """None if the document does not hold the original text there. Such a suggestion can never be accepted."""
        if self.end < self.start:
            raise Invalid("invalid_position", "`toPos` must not be less than `fromPos`.")
        if self.kind != "insert" and not self.original:
            raise Invalid("invalid_request", f"`originalText` is required to {self.kind}.")
        if self.kind != "delete" and not self.proposed:
            raise Invalid("invalid_request", f"`proposedText` is required to {self.kind}.")
        if self.kind == "insert":
            return places.anchor(self.start, self.start)
        anchor = places.anchor(self.start, self.end)
        return anchor if anchor and anchor.quote == self.original else None


class SuggestionMade(ItemAdded):
    TOPIC = "suggestion.made"
    TEXT = "Made suggestion {key}"
    PERSONAL = True
    author_id: str
    proposal: Proposal
    anchor: Anchor | None
    comment: str | None
    outsider: Outsider | None = None  # Then `author_id` only brought it in.
    is_untracked: bool = False  # It was made in a Word file without being tracked.

    def apply(self, suggestion: "Suggestion") -> None:
        suggestion.author_id, suggestion.anchor, suggestion.comment = self.author_id, self.anchor, self.comment
        suggestion.new_text = "" if self.proposal.kind == "delete" else self.proposal.proposed or ""


class SuggestionExplained(ItemEvent):
    TOPIC = "suggestion.explained"
    TEXT = "Changed the reason for suggestion {key}"
    PART = ("comment",)
    comment: str | None
    previous: str | None

    def apply(self, suggestion: "Suggestion") -> None:
        suggestion.comment = self.comment

    def undo(self, suggestion: "Suggestion") -> None:
        suggestion.record(SuggestionExplained(self.previous, self.comment))


class SuggestionResolved(ItemEvent):
    TOPIC = "suggestion.resolved"
    TEXT = "Marked suggestion {key} as {verdict}"
    PART = ("status",)
    verdict: Verdict
    resolved_by: str
    with_all: bool
    count: int = 0  # Of all that were resolved together. Only the first of them has it.

    def apply(self, suggestion: "Suggestion") -> None:
        suggestion.status = self.verdict

    def undo(self, suggestion: "Suggestion") -> None:
        suggestion.record(SuggestionReopened(self.verdict, self.resolved_by))


class SuggestionReopened(ItemEvent):
    TOPIC = "suggestion.reopened"
    TEXT = "Made suggestion {key} pending again"
    PART = ("status",)
    was: Verdict
    was_resolved_by: str

    def apply(self, suggestion: "Suggestion") -> None:
        suggestion.status = "pending"

    def undo(self, suggestion: "Suggestion") -> None:
        suggestion.resolve(self.was, self.was_resolved_by)


class SuggestionDeleted(ItemDeleted):
    TOPIC = "suggestion.deleted"
    TEXT = "Deleted suggestion {key}"


class SuggestionRestored(ItemRestored):
    TOPIC = "suggestion.restored"
    TEXT = "Restored suggestion {key}"


SuggestionEvent = (
    SuggestionMade
    | SuggestionExplained
    | SuggestionResolved
    | SuggestionReopened
    | SuggestionDeleted
    | SuggestionRestored
)


class Suggestion(Item):
    KIND = "suggestion"
    DELETION = Deletion(SuggestionDeleted, SuggestionRestored)

    author_id: str = ""
    anchor: Anchor | None = None
    new_text: str = ""
    comment: str | None = None
    status: Status = "pending"

    def require_pending(self) -> None:
        if self.status != "pending":
            raise Invalid("not_pending", f"This needs a pending suggestion, and this one is {self.status}.")

    def explain(self, comment: str | None) -> None:
        self.require_pending()
        if comment != self.comment:
            self.record(SuggestionExplained(comment, self.comment))

    def splice_in(self, places: Places) -> Splice | None:
        found = self.anchor and places.intact(self.anchor)
        return Splice(*found, self.new_text) if found else None

    def resolve(self, verdict: Verdict, account_id: str, with_all: bool = False, count: int = 0) -> None:
        self.require_pending()
        self.record(SuggestionResolved(verdict, account_id, with_all, count))
