"""Entries found by the names with which they are cited."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import PARTICLES, WORD, east_asian_forms, key_of, slips, spellings
from attestary.domain.linking.citations.attributions import CONJUNCTIONS, Attribution, Word

_NAME_PARTS = re.compile(r"[][(),:]|(?<=\w\w)\.| - ")
_GIVEN_NAME_FIRST = re.compile(r"[A-Z][a-z]{2,20} (?:[A-Z]\. ){1,2}([A-Z][\w-]{2,30})(?=,| &| and|\.? ?\()")
_SURNAME_AND_GIVEN_NAME = re.compile(r"([А-ЯЁІЇЄ][\w-]{2,30}) [А-ЯЁІЇЄ][а-яёіїє]")  # As Word's GOST prints them.
_ELLIPSIS = re.compile(r"…|\. ?\. ?\. ")
MOST_NAMESAKES = 100
_FILLERS = CONJUNCTIONS | PARTICLES | {"jr", "junior", "sr", "st", "the", "of", "for"}


class Reading(NamedTuple):
    """One way to take the words of a citation as the authors of an entry."""

    entry: Entry
    first: int  # The word at which the names begin.
    strangers: int  # Co-authors that the citation names and the entry lacks.
    fit: int  # Higher when the number, order and initials of the authors agree too.


class AuthorIndex:
    def __init__(self, entries: Sequence[Entry]) -> None:
        # By name and year, and under the year None whatever its date.
        self._entries: dict[tuple[str, str | None], list[tuple[Entry, bool]]] = defaultdict(list)
        self._lead_keys: dict[str, set[str]] = {}
        self.east_asian_names = {form for entry in entries for form in _east_asian_names(entry)}
        for entry in entries:
            full, partial = _names(entry)
            for key in sorted((full | partial) - {""}):
                for year in (None, entry.year):
                    self._entries[key, year].append((entry, key in full))

    def readings(self, cited: Attribution, year: str | None = None) -> Iterator[Reading]:
        words = cited.words
        for first, word in enumerate(words):
            if word.text.islower() and word.key not in PARTICLES and first < len(words) - 1:
                continue
            key = ""
            for last in range(first, len(words)):
                key += words[last].key
                yield from self._read(key, year, cited, first, last)

    def misspelled_readings(self, cited: Attribution, first: int, year: str) -> Iterator[Reading]:
        for at in range(first, len(cited.words)):
            keys = {key for slip in slips(cited.words[at].key) for key in self._by_slip.get(slip, ())}
            for key in sorted(keys)[:MOST_NAMESAKES]:
                yield from self._read(key, year, cited, at, at)

    @cached_property
    def _by_slip(self) -> dict[str, list[str]]:
        index = defaultdict(list)
        for key in {key for key, _ in self._entries}:
            for slip in slips(key):
                index[slip].append(key)
        return index

    def _read(self, key: str, year: str | None, cited: Attribution, first: int, last: int) -> Iterator[Reading]:
        if (key, year) not in self._entries:
            return
        rest = [word for word in cited.words[last + 1 :] if word.key not in _FILLERS and not word.is_initial]
        for entry, is_full_name in self._entries[key, year][:MOST_NAMESAKES]:
            strangers = [word for word in rest if not self._is_named(word, entry)]
            if entry.byline.shortened and len(rest) > 1 and all(word.is_capitalised for word in rest):
                strangers = [] if len(entry.byline.surnames) == 1 else strangers  # Its "et al." stands for them.
            if strangers and len(rest) - len(strangers) > 3 and _ELLIPSIS.search(entry.lead):
                strangers = []  # APA leaves out the middle of a long row of authors.
            if all(word.is_capitalised for word in strangers):
                yield Reading(entry, first, len(strangers), _fit(entry, cited, first, rest) + is_full_name)

    def _is_named(self, word: Word, entry: Entry) -> bool:
        if entry.id not in self._lead_keys:
            # With no date to end them, the authors may go on past those that could be read.
            lead = (
                entry.lead
                if entry.is_author_date
                else f"{entry.lead} {entry.item.text.removeprefix(entry.lead)[:40].split('.')[0]}"
            )
            parts = [*WORD.findall(lead), *re.findall(r"\w+", lead)]
            parts += _east_asian_names(entry)
            self._lead_keys[entry.id] = {key for part in parts for key in spellings(part)} | _names(entry)[1]
        keys = self._lead_keys[entry.id]
        return word.key in keys or any(slips(word.key) & slips(key) for key in keys if key[:1] == word.key[:1])


def _names(entry: Entry) -> tuple[set[str], set[str]]:
    """The full name of the first author or the organisation, and the short forms by which it may be cited."""
    name = entry.byline.surnames[0]
    words = WORD.findall(name)
    significant = [word for word in words if word.lower() not in PARTICLES] or words
    full = spellings(name) | spellings("".join(significant))
    partial: set[str] = set()
    if entry.byline.is_personal:
        partial = {key_of(part) for word in significant for part in word.split("-") if len(part) > 2}
    partial |= set(map(key_of, east_asian_forms(name)))
    if natural := _GIVEN_NAME_FIRST.match(entry.lead):  # "Bradley D. Garner" also reads as a work by Bradley, D.
        partial.add(key_of(natural[1]))
    if entry.byline.is_given_name_first:  # The surname may begin earlier, as in "Ana García López" and "Li Ming".
        before = WORD.findall(entry.lead.partition(f" {name}")[0])
        partial |= {key_of(form) for word in before if len(word) > 1 for form in (word, word + name)}
    if cyrillic := _SURNAME_AND_GIVEN_NAME.match(entry.lead):
        partial.add(key_of(cyrillic[1]))
    if not entry.byline.is_personal or len(entry.byline.surnames) == 1:
        for part in (entry.lead, *_NAME_PARTS.split(entry.lead)[:6]):
            partial |= _organisation_names(part)
    return full, partial


def _east_asian_names(entry: Entry) -> list[str]:
    return [] if entry.lead.isascii() else [form for name in entry.byline.surnames for form in east_asian_forms(name)]


def _organisation_names(name: str) -> set[str]:
    words = WORD.findall(name)
    if not words or (len(words) == 1 and len(words[0]) < 3):
        return set()
    if words[0].lower() == "the":
        words = words[1:]
    capitals = "".join(word[0] for word in words if word[0].isupper())
    forms = ["".join(words), "".join(word for word in words if word != "and")]
    forms += [capitals] if len(capitals) > 2 or capitals in ("UN", "EU", "EC") else []
    forms += ["".join(words[:count]) for count in range(2, min(len(words), 6))]
    forms += [word for word in words[:1] + words[-1:] if len(word) > 2 and (word.isupper() or len(words) == 2)]
    return set(map(key_of, forms))


def _fit(entry: Entry, cited: Attribution, first: int, rest: Sequence[Word]) -> int:
    byline = entry.byline
    count = len(byline.surnames) + 3 * byline.shortened
    named = "".join(word.key for word in rest if not word.is_initials)
    coauthors = key_of("".join(w for name in byline.surnames[1:8] for w in name.split() if w.lower() not in PARTICLES))
    if cited.others:
        fit = 2 * coauthors.startswith(named) + (4 if count > 2 else 2 if count == 2 else 0)
    else:
        fit = 6 if named == coauthors and not byline.shortened else 2 * (bool(named) and coauthors.startswith(named))
    initials = [word for word in cited.words[max(first - 2, 0) : first + 2] if word.is_initials and word.text.isupper()]
    return 2 * fit + 2 * any(word.text[0] == byline.initial for word in initials[:1])
