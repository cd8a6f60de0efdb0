"""Decides whether a work is the one that an entry describes. A catalog's own ranking counts for nothing."""

from collections.abc import Iterable
from typing import NamedTuple

from attestary.domain.linking.resolution.evidence import Evidence, compare
from attestary.domain.linking.resolution.works import Work

_DISTINCTIVE_TITLE = 4  # Words. Anybody may write an "Editorial" or an "Introduction".
_SIMILAR_TITLE = 0.6
_UNKNOWN = 0.7  # What a field that cannot be compared adds to the confidence, where agreement adds 1.
_TIE = 0.02


class Candidate(NamedTuple):
    work: Work
    evidence: Evidence

    @classmethod
    def of(cls, text: str, work: Work) -> "Candidate":
        return cls(work, compare(text, work))

    @property
    def confidence(self) -> float:
        """How fully the fields agree, from 0 to 1. It is a score, not a probability."""
        seen = self.evidence
        title = seen.title.likeness if seen.title else None
        weighted = (
            (0.45, title),
            (0.2, seen.author),
            (0.12, seen.year),
            (0.07, seen.source),
            (0.07, seen.volume),
            (0.09, seen.page),
        )
        return round(sum(weight * (_UNKNOWN if value is None else value) for weight, value in weighted), 2)

    @property
    def is_identified(self) -> bool:
        """The entry's text alone singles out this work, as it must for a search hit."""
        return self.evidence.author is not False and (self._found_by_title() or self._found_by_position())

    @property
    def is_confirmed(self) -> bool:
        """The entry fits a work whose DOI somebody gave for it. That needs less proof than a search hit."""
        seen = self.evidence
        if self.is_identified:
            return True
        if seen.title is None:
            return False not in (seen.author, seen.year, seen.page)
        if seen.title.is_same:
            return not self.work.is_notice and [seen.author, seen.year, seen.page].count(False) <= 1
        if seen.title.likeness >= _SIMILAR_TITLE:
            return bool(seen.page or (seen.author and seen.year and seen.page is None))
        return bool(seen.author and seen.year and seen.volume and seen.page)  # The title may be translated.

    def _found_by_title(self) -> bool:
        seen = self.evidence
        if not (seen.title and seen.title.is_same) or seen.year is False or self._is_published_elsewhere():
            return False
        if self.work.is_notice:
            return bool(seen.page)
        distinctive = len(seen.title.span) >= _DISTINCTIVE_TITLE
        if seen.page is False and not (distinctive and seen.title.is_whole):
            return False
        support = [seen.author, seen.year, seen.source or seen.page].count(True)
        return support >= 2 or bool(distinctive and seen.author)

    def _found_by_position(self) -> bool:
        """Volume and first page carry an entry whose title is absent or garbled, or whose year is one off."""
        seen = self.evidence
        if not seen.page or seen.volume is False:
            return False
        if seen.title is None:
            return bool(seen.year and seen.source and (seen.volume or seen.author))
        near_year = any(abs(given - year) <= 1 for given in seen.entry_years for year in self.work.years)
        return seen.title.likeness >= _SIMILAR_TITLE and bool(
            seen.author and near_year and (seen.volume or seen.source)
        )

    def _is_published_elsewhere(self) -> bool:
        """A preprint, a conference paper and a journal article can share title, authors and year."""
        seen = self.evidence
        if seen.volume is False and seen.page is False:
            return True
        return seen.source is False and not (seen.volume or seen.page)


def best_candidates(text: str, works: Iterable[Work]) -> list[Candidate]:
    """The identified works that fit best: none, one, or several that tie."""
    candidates = (Candidate.of(text, work) for work in {work.doi: work for work in works}.values())
    identified = sorted((each for each in candidates if each.is_identified), key=lambda each: -each.confidence)
    return [each for each in identified if identified[0].confidence - each.confidence <= _TIE]
