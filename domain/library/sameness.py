"""Whether two records are of one work."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import Literal, NamedTuple

from attestary.domain.library.authors import name_parts
from attestary.domain.library.record import Record
from attestary.domain.library.terms import terms_of
from attestary.domain.words import words_of

ALIKE = 0.8  # The share of the shorter text's terms that the longer has.
MOST_COMPARED = 30  # More records with one title, or of one author and year, are a series and no duplicates.

Reason = Literal["same_doi", "same_pmid", "same_title", "similar_title"]

_NUMBER = re.compile(r"\d+|[ivx]{1,4}")


class Resemblance(NamedTuple):
    first: str
    second: str
    reason: Reason


def is_one_work(held: Record, new: Record) -> bool:
    """For two that would get the same id, or that share a DOI. A book's chapters may, and so may a page of letters."""
    if held.is_guessed or new.is_guessed or _agree(held.pmid, new.pmid):
        return True
    if not (held.title and new.title):
        return not _differ(held.pmid, new.pmid)
    authors, pages = (_first_author(held), _first_author(new)), (_first_page(held), _first_page(new))
    if not _agree(held.doi, new.doi):
        is_elsewhere = _differ(held.volume, new.volume) or _differ(held.issue, new.issue) or _differ(*pages)
        is_in_another_journal = not held.authors and _differ(held.journal, new.journal)
        says_else = bool(held.abstract and new.abstract) and not _are_alike(held.abstract, new.abstract)
        return not (is_elsewhere or is_in_another_journal or says_else)
    if letters_of(held.title) == letters_of(new.title):
        return not (_differ(*authors) and _differ(*pages))
    if _are_titles_alike(held.title, new.title):
        return not _differ(*authors)
    return _agree(held.abstract, new.abstract) or (_agree(*authors) and _agree(*pages))  # A title was translated.


def likely_duplicates(records: Iterable[tuple[str, Record]]) -> Iterator[Resemblance]:
    """Pairs, by their ids, for a person to look at."""
    groups: defaultdict[tuple[Reason, str], list[tuple[str, str, int | None]]] = defaultdict(list)
    for article_id, record in records:
        author = _first_author(record)
        keys: dict[Reason, str] = {
            "same_title": letters_of(record.title),
            "same_doi": record.doi,
            "same_pmid": record.pmid,
            "similar_title": author and record.title and f"{author} {record.year}",
        }
        for key in keys.items():
            if key[1]:
                groups[key].append((article_id, record.title, record.year))
    seen = set()
    for (reason, _), group in sorted(groups.items(), key=lambda item: item[0][0]):
        for (first, title, year), (second, other, other_year) in combinations(group[:MOST_COMPARED], 2):
            is_apart = reason == "same_title" and year and other_year and abs(year - other_year) > 2
            is_unlike = reason == "similar_title" and not _are_titles_alike(title, other)
            if not (is_apart or is_unlike or (first, second) in seen):
                seen.add((first, second))
                yield Resemblance(first, second, reason)


def letters_of(text: str) -> str:
    """Whatever its case, accents, spaces and punctuation."""
    return "".join(words_of(text, with_letters=False))


def _agree(one: str, other: str) -> bool:
    return bool(one) and one == other


def _differ(one: str, other: str) -> bool:
    return bool(one and other) and one.casefold() != other.casefold()


def _first_author(record: Record) -> str:
    """The last word of the family name, on which sources agree most."""
    return "".join(words_of(name_parts(record.authors[0]).family)[-1:]) if record.authors else ""


def _first_page(record: Record) -> str:
    return record.pages.partition("-")[0]


def _are_titles_alike(one: str, other: str) -> bool:
    """A subtitle may be missing, but part 1 is not part 2."""
    first, second = ({word for word in words_of(title) if _NUMBER.fullmatch(word)} for title in (one, other))
    return _are_alike(one, other) and (first <= second or second <= first)


def _are_alike(one: str, other: str) -> bool:
    first, second = _term_set(one), _term_set(other)
    return len(first & second) >= ALIKE * max(min(len(first), len(second)), 1)


@lru_cache(maxsize=2048)
def _term_set(text: str) -> frozenset[str]:
    return frozenset(terms_of(text))
