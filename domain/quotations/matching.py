"""Whether some pages hold a quotation, word for word."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import pairwise

from attestary.domain.files.page_text import PageText
from attestary.domain.quotations.furniture import skips_in
from attestary.domain.quotations.pattern import Gap, Part, Stem, words_of_pattern
from attestary.domain.quotations.slips import is_speck, reads_as, shape_of
from attestary.domain.quotations.words import Word, words_on
from attestary.domain.words import words_of

LIKELY_PAGES = 4
PAGES_SPANNED = 4


class Source:
    """The pages of an exhibit, numbered from 1. A page is cut into words when it is first needed."""

    def __init__(self, pages: Sequence[PageText]) -> None:
        self.pages = pages
        self.words = cache(lambda number: words_on(pages[number - 1], number))
        self._plain = cache(lambda number: f" {' '.join(words_of(pages[number - 1].text))} ")

    @property
    def numbers(self) -> range:
        return range(1, len(self.pages) + 1)

    def page_with(self, pattern: Sequence[Part], among: Collection[int]) -> int | None:
        """The page on which the quotation starts, if it lies at least partly on one of these."""
        likely = self.likeliest(pattern, among)
        for first in dict.fromkeys([*likely, *(number - 1 for number in likely if number > 1)]):
            words = [word for number in self.numbers[first - 1 :][:PAGES_SPANNED] for word in self.words(number)]
            skips = skips_in(words, self.words(first - 1) if first > 1 else [])
            must_reach = first if first in among else first + 1
            if _Walk(pattern, words, skips, self.pages).succeeds(len(self.words(first)), must_reach):
                return first
        return None

    def likeliest(self, pattern: Sequence[Part], among: Collection[int]) -> list[int]:
        """The few pages that have most of its words, and of its pairs of words."""
        words = words_of(" ".join(word.written for word in words_of_pattern(pattern)))
        marks = {f" {word} " for word in words} | {f" {first} {second} " for first, second in pairwise(words)}
        return sorted(among, key=lambda number: -sum(mark in self._plain(number) for mark in marks))[:LIKELY_PAGES]


class _Walk:
    """A search through pairs of places: one in the pattern, and one in the source's words."""

    def __init__(
        self, pattern: Sequence[Part], words: list[Word], skips: dict[int, list[int]], pages: Sequence[PageText]
    ) -> None:
        self._pattern, self._words, self._pages = pattern, words, pages
        self._skips = skips

    def succeeds(self, starts: int, must_reach: int) -> bool:
        """From one of the first `starts` words to the page `must_reach`, or beyond."""
        open_places = [(0, at) for at in reversed(range(starts))]
        tried = set(open_places)
        while open_places:
            part, at = open_places.pop()
            if part < len(self._pattern):
                fresh = [place for place in self._steps(part, at) if place not in tried]
                tried.update(fresh)
                open_places += reversed(fresh)
            elif self._words[at - 1].page >= must_reach:
                return True
        return False

    def _steps(self, part: int, at: int) -> Iterator[tuple[int, int]]:
        wanted, words = self._pattern[part], self._words
        if isinstance(wanted, Gap):
            for end in range(at, min(at + wanted.longest, len(words)) + 1):
                if wanted.may_stand_for(words[at : min(end, at + 50)]):
                    yield part + 1, end
            return
        if at == len(words):
            return
        if isinstance(wanted, Stem):
            yield from [(part + 1, at + 1)] * wanted.fits(words[at])
        elif wanted.key == words[at].key:
            yield part + 1, at + 1
        else:
            yield from self._slips(part, at)
        if part and (words[at].is_optional or is_speck(words[at])):
            yield part, at + 1
        yield from ((part, end) for end in self._skips.get(at, ()) if part)

    def _slips(self, part: int, at: int) -> Iterator[tuple[int, int]]:
        words, origin = self._words, self._pages[self._words[at].page - 1].origin
        for quoted, seen, end in self._of_one_shape(part, at):
            if reads_as(quoted, seen, origin):
                yield part + len(quoted), end
        for count, seen_count in ((1, 1), (1, 2), (2, 1)) if words[at].is_doubtful or words[at].is_broken else ():
            quoted = [one for one in self._pattern[part : part + count] if isinstance(one, Word)]
            seen = words[at : at + seen_count]
            if (len(quoted), len(seen)) == (count, seen_count) and reads_as(quoted, seen, origin):
                yield part + count, at + seen_count

    def _of_one_shape(self, part: int, at: int) -> Iterator[tuple[list[Word], list[Word], int]]:
        """The fewest words of each side that look alike once their spaces are gone, if there are such."""
        quoted, seen, wanted, found = list[Word](), list[Word](), "", ""
        while wanted.startswith(found) or found.startswith(wanted):
            if wanted and wanted == found:
                yield quoted, seen, at
                return
            if len(wanted) <= len(found):
                if part == len(self._pattern) or not isinstance(word := self._pattern[part], Word):
                    return
                quoted, wanted, part = [*quoted, word], wanted + shape_of(word.key), part + 1
            elif at < len(self._words):
                at = self._rest_of_word(at, wanted[len(found) :]) if seen and seen[-1].is_broken else at
                seen, found, at = [*seen, self._words[at]], found + shape_of(self._words[at].key), at + 1
            else:
                return

    def _rest_of_word(self, at: int, shape: str) -> int:
        """A word may be broken over two pages."""
        places = (at, *self._skips.get(at, ()))
        return next((place for place in places if shape_of(self._words[place].key) == shape), at)
