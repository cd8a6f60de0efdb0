"""A place in the text that points somewhere, and how sure we are of where."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Self

from msgspec import Struct

from attestary.domain.linking.graph import Kind, Status
from attestary.domain.linking.paragraphs import Place


class Verdict(Struct, frozen=True):
    status: Status
    confidence: float  # A rank for sorting a review, not a measured probability.
    candidates: tuple[str, ...] = ()  # Target ids, the likeliest first.
    reason: str | None = None
    fits_several: bool = False  # The doubt is only about which of them.
    is_stale: bool = False  # What is printed disagrees with what a reference manager stored behind it.

    @classmethod
    def ready(cls, target_id: str, confidence: float = 1.0) -> Self:
        return cls("ready", confidence, (target_id,))

    @classmethod
    def remarked(cls, target_id: str, reason: str) -> Self:
        """Nothing else can be meant, but the entry needs an editor's hand."""
        return cls("ready", 0.7, (target_id,), reason)

    @classmethod
    def doubtful(cls, candidates: Sequence[str], reason: str) -> Self:
        return cls("low_confidence", round(0.6 / len(candidates), 2), tuple(candidates), reason)

    @classmethod
    def among(cls, fitting: Sequence[str], reason: str, confidence: float = 1.0) -> Self:
        """Each of them fits, so it is ready if there is only one. `reason` is for when there are more."""
        if len(fitting) == 1:
            return cls.ready(fitting[0], confidence)
        return cls("low_confidence", round(0.6 / len(fitting), 2), tuple(fitting), reason, fits_several=True)

    @classmethod
    def held(cls, candidates: Sequence[str], reason: str) -> Self:
        """The target exists, but the words probably mean something else."""
        return cls("held", 0.2, tuple(candidates), reason)

    @classmethod
    def unmatched(cls, reason: str, candidates: Sequence[str] = ()) -> Self:
        return cls("unmatched", 0.0, tuple(candidates), reason)

    @property
    def target_id(self) -> str | None:
        return None if self.status == "unmatched" else self.candidates[0]


class Mention(Struct, frozen=True):
    place: Place
    kind: Kind
    verdict: Verdict
    implied: tuple[str, ...] = ()  # Targets that are meant too but have no text to link, such as the inside of a range.


def reached_by(mentions: Iterable[Mention]) -> set[str]:
    """The candidates of a doubtful mention count, since that mention has a finding of its own."""
    reached: set[str] = set()
    for mention in mentions:
        reached.update(mention.implied)
        if mention.verdict.status in ("ready", "low_confidence"):
            reached.update(mention.verdict.candidates)
    return reached


def without_overlaps(mentions: Iterable[Mention]) -> Iterator[Mention]:
    """In reading order. Of two that begin together, the one given first stays."""
    reached = (0, 0)
    for mention in sorted(mentions, key=lambda mention: mention.place[:2]):
        paragraph, start, end = mention.place
        if (paragraph, start) >= reached and start < end:
            reached = (paragraph, end)
            yield mention
