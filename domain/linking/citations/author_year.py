"""Author-year citations. Each date in the text is a candidate, and the words before it decide."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from attestary.domain.linking.bibliography.dates import DATE, Date
from attestary.domain.linking.citations.attributions import Attribution, read_attribution
from attestary.domain.linking.citations.authors import AuthorIndex
from attestary.domain.linking.citations.identifying import Identity, identify
from attestary.domain.linking.citations.numbers import LOCATOR
from attestary.domain.linking.mentions import Mention
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage
from attestary.domain.linking.settings import LinkSettings

_PAGES = re.compile(rf"{LOCATOR}|: ?\d{{1,4}}(?:-\d{{1,4}})?\b|, \d{{1,3}}(?:-\d{{1,3}})?(?=[;)])")
_NEXT_DATE = re.compile(r"[)\]]? ?(?:[,;/]|,? ?(?:and|&)) ?[(\[]?")
_NEXT_LETTER = re.compile(r"(?: ?[,;/-] ?|,? (?:and|&) )([a-z])(?=[,;:)\]-]| and | &|\.?$)")
_CLOSES = re.compile(r" ?(?:[];,)]|$| and )")
_INTRODUCED = re.compile(r"(?:[(\[;]|\b(?:e\.g\.|cf\.|see|also|in|by|from|after),?|\d{4}[a-z]?,) ?$")
_OPENER = re.compile(r"[(\[] ?(?:(?:e\.g\.|cf\.|see also|see),? )?$")
# Neither a letter nor the first edition in "[1859] 1964" has an entry.
_UNLISTED = re.compile(r",? pers(?:\.|onal) (?:comm|obs)|\] \d{4}[a-z]?[),;]")
_LOOK_BACK = 200


class _Cited(NamedTuple):
    attribution: Attribution
    date: Date
    start: int  # Of the names or, for a further work of theirs, of the date.
    end: int
    identity: Identity
    is_further: bool


class AuthorYearCitations:
    def __init__(self, index: AuthorIndex, settings: LinkSettings) -> None:
        self._settings = settings
        self._east_asian_names = index.east_asian_names
        self._identify = cache(partial(identify, index=index))

    def find(self, passages: Sequence[Passage]) -> list[Mention]:
        mentions = []
        for passage in passages:
            floor = 0
            for cited in self._cited_in(passage):
                start, end = self._extent(passage, cited)
                mentions.append(Mention(Place(passage.index, max(start, floor), end), "cite", cited.identity.verdict))
                floor = end
        return mentions

    def _cited_in(self, passage: Passage) -> Iterator[_Cited]:
        text = passage.baseline
        last: _Cited | None = None
        for found in DATE.finditer(text):
            if last and found.start() < _pages_end(text, last.end):
                continue
            if last and _NEXT_DATE.fullmatch(text, _pages_end(text, last.end), found.start()):
                last = self._further(passage, last, Date.of(found), *found.span())
            else:
                last = self._first(passage, found)
            while last:
                yield last
                letter = _NEXT_LETTER.match(text, last.end) if last.date.letter else None
                if not letter or letter[1] == last.date.letter:
                    break
                last = self._further(passage, last, Date(last.date.year, letter[1]), *letter.span(1))

    def _first(self, passage: Passage, found: re.Match[str]) -> _Cited | None:
        offset = max(found.start() - _LOOK_BACK, 0)
        attribution = read_attribution(_with_em_dashes(passage, offset, found.start()), self._east_asian_names)
        if attribution is None or attribution.is_calendar_date or _UNLISTED.match(passage.baseline, found.end()):
            return None
        date = Date.of(found)
        identity = self._identify(attribution, date)
        if identity is None:
            return None
        cited = _Cited(attribution, date, offset + attribution.start_of(identity.first), found.end(), identity, False)
        is_known = identity.verdict.status == "ready" and date.year.isdigit()
        return cited if is_known or _has_citation_shape(passage, cited) else None

    def _further(self, passage: Passage, last: _Cited, date: Date, start: int, end: int) -> _Cited | None:
        """Another date for the same authors, unless it begins something else: "2019; 2000 cells"."""
        identity = self._identify(last.attribution, date)
        closes = _CLOSES.match(passage.baseline, _pages_end(passage.baseline, end))
        if identity is None or not (closes or passage.baseline.startswith(".", end)):
            return None
        is_plausible = identity.verdict.status == "ready" or passage.is_bracketed(start)
        return _Cited(last.attribution, date, start, end, identity, True) if is_plausible else None

    def _extent(self, passage: Passage, cited: _Cited) -> tuple[int, int]:
        text, start, end = passage.baseline, cited.start, cited.end
        is_full = self._settings.cite_link_scope == "full"
        if is_full or self._settings.cite_include_pages:
            end = _pages_end(text, end)
        if text.startswith((")", "]"), end) and not cited.is_further:
            if cited.attribution.narrative:
                end += 1
            elif is_full and (opener := _OPENER.search(passage.before(start, 16))):
                start, end = start - len(opener[0]), end + 1
        return start, end


def _with_em_dashes(passage: Passage, start: int, end: int) -> str:
    """Folding made hyphens of them, but a hyphen joins two names and an em dash parts them."""
    folded, printed = passage.baseline[start:end], passage.source.text[start:end]
    return "".join(p if p == "—" else f for f, p in zip(folded, printed, strict=True)) if "—" in printed else folded


def _pages_end(text: str, position: int) -> int:
    pages = _PAGES.match(text, position)
    return pages.end() if pages else position


def _has_citation_shape(passage: Passage, cited: _Cited) -> bool:
    """Without an entry to vouch for it, a name and a date must be punctuated as a citation is."""
    attribution, text = cited.attribution, passage.baseline
    if attribution.others:
        return True
    if not _CLOSES.match(text, _pages_end(text, cited.end)):
        return False
    if cited.date.year < "1700" and not cited.identity.verdict.candidates:
        return False  # A count, as in "SNPs (1599)".
    if attribution.narrative or cited.identity.verdict.candidates:
        return not re.match(r", [A-Z][a-z]{3,},", text[cited.end : cited.end + 20])  # "Corolla (2021, Automatic, …"
    return passage.is_bracketed(cited.start) and bool(_INTRODUCED.search(passage.before(cited.start, 12)))
