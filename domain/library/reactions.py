"""One person's reactions to posts and comments."""

import unicodedata
from dataclasses import field

from attestary.domain.errors import Invalid
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible

LONGEST_EMOJI = 12  # A family or a flag is several code points.
_SYMBOLS = ("So", "Cn")  # The newest emoji are not yet assigned in Python's tables.


class ReactionEvent(Reversible):
    target_id: str
    emoji: str

    @property
    def key(self) -> str:
        return f"{self.target_id} {self.emoji}"

    def footprint(self) -> Footprint:
        return Footprint((("reaction", self.key),))


class Reacted(ReactionEvent):
    TOPIC = "reactions.added"
    TEXT = "Reacted with {emoji}"

    def apply(self, reactions: "Reactions") -> None:
        reactions.given.add(self.key)

    def undo(self, reactions: "Reactions") -> None:
        reactions.remove(self.target_id, self.emoji)


class ReactionRemoved(ReactionEvent):
    TOPIC = "reactions.removed"
    TEXT = "Took back the reaction {emoji}"

    def apply(self, reactions: "Reactions") -> None:
        reactions.given.discard(self.key)

    def undo(self, reactions: "Reactions") -> None:
        reactions.add(self.target_id, self.emoji)


class Reactions(Aggregate):
    KIND = "reactions"

    given: set[str] = field(default_factory=set)

    def add(self, target_id: str, emoji: str) -> None:
        kinds = [unicodedata.category(sign) for sign in emoji]
        if not (0 < len(kinds) <= LONGEST_EMOJI and kinds[0] in _SYMBOLS and {*kinds} <= {*_SYMBOLS, "Sk", "Mn", "Cf"}):
            raise Invalid("invalid_emoji", "A reaction must be an emoji.")
        if (event := Reacted(target_id, emoji)).key not in self.given:
            self.record(event)

    def remove(self, target_id: str, emoji: str) -> None:
        if (event := ReactionRemoved(target_id, emoji)).key in self.given:
            self.record(event)
