"""A place in the text that points somewhere, and how sure we are of where."""

from collections.abc import Sequence
from typing import Self

from msgspec import Struct

from attestary.domain.linking.graph import Kind, Status
from attestary.domain.linking.paragraphs import Place

_MOST_CANDIDATES = 8


class Verdict(Struct, frozen=True):
    status: Status
    confidence: float  # A rank for sorting a review, not a measured probability.
    candidates: tuple[str, ...] = ()  # Target ids, the likeliest first.
    reason: str | None = None

    @classmethod
    def ready(cls, target_id: str, confidence: float = 1.0) -> Self:
        return cls("ready", confidence, (target_id,))

    @classmethod
    def remarked(cls, target_id: str, reason: str) -> Self:
        """Nothing else can be meant, but the entry needs an editor's hand."""
        return cls("ready", 0.7, (target_id,), reason)

    @classmethod
    def doubtful(cls, candidates: Sequence[str], reason: str) -> Self:
        shown = tuple(candidates[:_MOST_CANDIDATES])
        return cls("low_confidence", round(0.6 / len(shown), 2), shown, reason)

    @classmethod
    def held(cls, candidates: Sequence[str], reason: str) -> Self:
        """The target exists, but the words probably mean something else."""
        return cls("held", 0.2, tuple(candidates[:_MOST_CANDIDATES]), reason)

    @classmethod
    def unmatched(cls, reason: str, candidates: Sequence[str] = ()) -> Self:
        return cls("unmatched", 0.0, tuple(candidates[:_MOST_CANDIDATES]), reason)

    @property
    def target_id(self) -> str | None:
        return None if self.status == "unmatched" else self.candidates[0]


class Mention(Struct, frozen=True):
    place: Place
    kind: Kind
    verdict: Verdict
    implied: tuple[str, ...] = ()  # Targets inside a range that ends here: they have no text to link.
