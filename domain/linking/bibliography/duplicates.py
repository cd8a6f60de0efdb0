"""Works that one list has twice. A thesis may well have a work in the list of each chapter."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.locating import Bibliography
from attestary.domain.linking.bibliography.names import key_of

_SHORTEST = 20


class Duplicate(NamedTuple):
    entry: Entry
    original: Entry


def find_duplicates(bibliography: Bibliography) -> Iterator[Duplicate]:
    for entries in bibliography.lists:
        seen: dict[object, Entry] = {}
        for entry in entries:
            identities = _identities(entry)
            twins = (seen[identity] for identity in identities if identity in seen)
            if original := next((twin for twin in twins if _is_one_work(twin, entry)), None):
                yield Duplicate(entry, original)
            for identity in identities:
                seen.setdefault(identity, entry)


def _identities(entry: Entry) -> list[object]:
    author = key_of(entry.byline.surnames[0])
    identities: list[object] = [(author, " ".join(entry.whole_text.lower().split()))] if entry.text[_SHORTEST:] else []
    if entry.doi:  # The chapters of a book may share one.
        identities.append((author, entry.doi.lower()))
    if entry.date and len(title := entry.title_text or "") > _SHORTEST:
        identities.append((author, entry.date.year, key_of(title)))
    return identities


def _is_one_work(one: Entry, other: Entry) -> bool:
    """The parts of a series have one title, but each its own pages or address."""
    if one.doi and other.doi:
        return one.doi.lower() == other.doi.lower()
    if one.addresses and other.addresses and not (one.doi or other.doi):
        return one.addresses[0].url == other.addresses[0].url
    ours, theirs = _first_pages(one), _first_pages(other)
    return not (ours and theirs) or bool(ours & theirs)


def _first_pages(entry: Entry) -> set[str]:
    return set(re.findall(r"(\d+) ?- ?\d", entry.item.text))
