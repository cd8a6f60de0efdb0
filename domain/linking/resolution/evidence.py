"""Compares the raw text of an entry with one work, field by field. No citation style is assumed."""

import re
from collections.abc import Sequence
from itertools import pairwise

from msgspec import Struct

from attestary.domain.linking.resolution.names import is_led_by, strangers
from attestary.domain.linking.resolution.titles import NO_TITLE, TitleMatch, match_title
from attestary.domain.linking.resolution.words import FUNCTION_WORDS, Word, occurrences, phrases, terms_of, words_of
from attestary.domain.linking.resolution.works import Work

_LONGEST_ENTRY = 6000
_UNRELATED_TITLE = 0.5
_STATUS_WORDS = frozenset({"accepted", "accessed", "at", "available", "forthcoming", "from", "online", "press"})
_REMARK = 6  # Words. Fewer may be labels such as "PubMed", "Epub" and "Suppl".
_DASH = re.compile(r"[-‐‑–—−]")


class Evidence(Struct, frozen=True, kw_only=True):
    """Each field agrees (True), disagrees (False), or is missing from the entry or the work (None)."""

    title: TitleMatch | None
    author: bool | None
    year: bool | None
    source: bool | None
    volume: bool | None
    page: bool | None
    entry_years: tuple[int, ...]  # Those that are no part of the title, the source or the pages.
    unknown_authors: bool
    unknown_numbers: bool
    says_more: bool  # After the work comes a second one, or a remark.


def compare(text: str, work: Work) -> Evidence:
    words = _with_source_apart(words_of(text[:_LONGEST_ENTRY]), work)
    title = max((match_title(each, words) for each in (work.title, work.original_title)), key=lambda m: m.likeness)
    if title.likeness < _UNRELATED_TITLE:
        title = NO_TITLE
    head, tail = words[: title.span.start], words[title.span.stop :]
    rest = [*head, *tail]
    sources = [terms_of(name) for name in (work.container, work.short_container) if name]
    source_terms = {term for source in sources for term in source}
    byline = _byline(head if title.span else words, source_terms)
    years = _years(rest, work)
    volume, page = _locate(tail, work)
    return Evidence(
        title=title if work.title and (title.span or _has_other_title(words, work, source_terms)) else None,
        author=is_led_by(work.creators, words) if work.creators and byline else None,
        year=bool(set(years) & set(work.years)) if years and work.years else None,
        source=_names_source(tail, sources or [terms_of(work.publisher)[:1]]),
        volume=volume,
        page=page,
        entry_years=years,
        unknown_authors=bool(strangers(work.authors + work.editors, byline)),
        unknown_numbers=bool({word.text for word in _numbers(tail)} - {work.volume, work.issue, *source_terms}),
        says_more=_says_more(tail, work),
    )


def _with_source_apart(words: list[Word], work: Work) -> list[Word]:
    """In an entry with no punctuation, the title ends where the journal's name stands before a number."""
    starts = {
        span.start
        for name in (work.container, work.short_container)
        for span in occurrences(name, words)
        if span.stop < len(words) and words[span.stop].is_number and not words[span.start].opens_phrase
    }
    return [word._replace(gap=". ") if position in starts else word for position, word in enumerate(words)]


def _byline(words: Sequence[Word], source_terms: set[str]) -> list[Word]:
    """The opening words that may name authors: those before the first number, less the journal's name."""
    end = next((position for position, word in enumerate(words) if word.is_number and position), len(words))
    names = [word for word in words[:end] if not word.is_number and not _abbreviates_any(word, source_terms)]
    return [] if all(len(word.text) == 1 or word.text in FUNCTION_WORDS for word in names) else names


def _has_other_title(words: Sequence[Word], work: Work, source_terms: set[str]) -> bool:
    """Some styles give no title. A phrase that is neither names nor the journal shows that this one does."""
    for phrase in phrases(words):
        unexplained = strangers(work.creators, [word for word in phrase if not word.is_number])
        if sum(not _abbreviates_any(word, source_terms) for word in unexplained) >= 3:
            return True
    return False


def _says_more(words: Sequence[Word], work: Work) -> bool:
    imprint = set(terms_of(f"{work.container} {work.short_container} {work.publisher} {work.place}"))
    prose = strangers(work.authors + work.editors, [word for word in words if not word.is_number])
    if sum(len(word.text) > 3 and not _abbreviates_any(word, imprint) for word in prose) >= _REMARK:
        return True
    return any(word.is_number and ";" in after.gap and not after.is_number for word, after in pairwise(words))


def _years(words: Sequence[Word], work: Work) -> tuple[int, ...]:
    lookalikes = set(terms_of(f"{work.volume} {work.issue} {work.pages} {work.container}"))
    years = (int(word.text) for word in words if word.is_year)
    return tuple(year for year in years if year in work.years or str(year) not in lookalikes)


def _numbers(words: Sequence[Word]) -> list[Word]:
    return [word for word in words if word.is_number and not word.is_year]


def _locate(words: Sequence[Word], work: Work) -> tuple[bool | None, bool | None]:
    """Whether the entry gives the work's volume, and its first page."""
    # The end of a range is left out, since the next article may start on that page.
    unused = [word.text.lstrip("0") for word in words if word.is_number and not _DASH.fullmatch(word.gap.strip())]
    stated = len(_numbers(words))
    agreements: list[bool | None] = []
    for needed, field in enumerate((work.volume, work.pages), start=1):
        number = next((term.lstrip("0") for term in terms_of(field) if term.isdecimal()), None)
        if number in unused:
            unused.remove(number)
            agreements.append(True)
        else:
            agreements.append(False if number and stated >= needed else None)
    return agreements[0], agreements[1]


def _names_source(words: Sequence[Word], sources: list[list[str]]) -> bool | None:
    """Whether the entry names the journal, book or publisher: in full, abbreviated, or by its acronym."""
    given = [word for word in words if not word.is_number and word.text not in FUNCTION_WORDS]
    names = [[term for term in source if term not in FUNCTION_WORDS and term.isalpha()] for source in sources]
    if not any(names) or all(word.text in _STATUS_WORDS for word in given):
        return None
    for name in filter(None, names):
        acronym = "".join(term[0] for term in name)
        if any(
            word.is_capitals and len(word.text) > 2 and word.text in (*name, acronym[: len(word.text)])
            for word in given
        ):
            return True
        named = [term for term in name if any(term.startswith(word.text) for word in given)]
        spelt_out = any(_abbreviates_any(word, set(name)) for word in given)
        if spelt_out and len(named) > len(name) / 2:
            return True
    return False


def _abbreviates_any(word: Word, terms: set[str]) -> bool:
    return len(word.text) > 2 and any(term.startswith(word.text) for term in terms)
