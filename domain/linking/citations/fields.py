"""What a reference manager stored behind a citation settles doubts, and exposes a number that has gone stale."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from msgspec.structs import replace

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import WORD, key_of
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.paragraphs import CitationField, CitedWork, Place
from attestary.domain.linking.passages import Passage

_MARKUP = re.compile(r"</?\w{1,8}(?: [^<>]{1,60})?>")
_SHORTEST_TITLE = 12
_COMPARED_LETTERS = 100


class ListedWorks:
    """Finds a stored work in the list, by its DOI or its title."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._letters = {entry.id: key_of(entry.whole_text) for entry in entries}
        self._by_doi: dict[str, list[str]] = defaultdict(list)
        for entry in entries:
            self._by_doi[(entry.doi or "").lower()].append(entry.id)
        self.is_empty = not entries
        self.ids_of = cache(self._ids_of)

    def may_be(self, entry_id: str, work: CitedWork) -> bool:
        """An entry that was edited by hand, or that prints no title, still has the author and the year."""
        letters = self._letters[entry_id]
        return entry_id in self.ids_of(work) or (key_of(work.author) in letters and work.year in letters)

    def differs(self, entry_id: str, citation: str) -> bool:
        """Whether the citation prints a name or a year that the entry lacks, or a mere number."""
        words = [key_of(word) for word in WORD.findall(citation) if len(word) > 3 and not word.islower()]
        return not words or any(word not in self._letters[entry_id] for word in words)

    def _ids_of(self, work: CitedWork) -> list[str]:
        title = key_of(_MARKUP.sub("", work.title))[:_COMPARED_LETTERS]
        titled = (
            [one for one, letters in self._letters.items() if title in letters] if len(title) >= _SHORTEST_TITLE else []
        )
        ids = (self._by_doi.get(work.doi.lower()) if work.doi else None) or titled
        for sign in title, key_of(work.author), work.year:
            ids = [one for one in ids if sign in self._letters[one]] or ids
        return ids


def settle_by_fields(
    passages: Sequence[Passage], mentions: Sequence[Mention], entries: Sequence[Entry]
) -> list[Mention]:
    fields = [(passage, field) for passage in passages for field in passage.source.citations if field.works]
    if not fields:
        return list(mentions)
    listed = ListedWorks(entries)
    settled = {mention.place: mention for mention in mentions}
    places = sorted(settled)
    starts, ends = ([(place.paragraph, place[edge]) for place in places] for edge in (1, 2))
    for passage, field in fields:
        # In "Smith (2020)" a field may hold the name alone, or the year.
        first, last = (
            bisect_left(ends, (passage.index, field.start + 1)),
            bisect_left(starts, (passage.index, field.end)),
        )
        inside = [settled[place] for place in places[first:last]]
        for mention in _settled(passage, inside, field, listed) if inside else _whole_field(passage, field, listed):
            settled[mention.place] = mention
    stale = [mention for mention in settled.values() if mention.verdict.is_stale]
    if len(stale) > max(5, len(fields) / 2):
        reason = "Most numbers disagree with their fields. The list or the numbers were edited by hand."
        settled |= {one.place: replace(one, verdict=replace(one.verdict, reason=reason)) for one in stale}
    return list(settled.values())


def _settled(
    passage: Passage, inside: Sequence[Mention], field: CitationField, listed: ListedWorks
) -> Iterator[Mention]:
    claimed = {
        one
        for mention in inside
        if mention.verdict.status == "ready"
        for one in (*mention.implied, *mention.verdict.candidates)
    }
    # The works that no part of the citation reaches yet.
    left = [work for work in field.works if not any(listed.may_be(one, work) for one in claimed)]
    stored = [one for work in left for one in listed.ids_of(work)]
    unsure = sum(mention.verdict.status != "ready" for mention in inside)
    for mention in inside:
        verdict = mention.verdict
        fitting = [one for one in verdict.candidates if one in stored]
        if verdict.status == "ready":
            is_number = passage.text[mention.place.start : mention.place.end].strip("[]() ").isdigit()
            if is_number and left and not any(listed.may_be(verdict.candidates[0], work) for work in field.works):
                verdict = _stale(verdict, left[0], stored)
        elif fitting and (len(verdict.candidates) > 1 or verdict.status == "held"):
            verdict = Verdict.ready(fitting[0])
        elif fitting or (unsure == len(left) == 1 and stored):
            meant, printed = (fitting or stored)[0], passage.text[mention.place.start : mention.place.end]
            remark = Verdict.remarked(meant, "Its field names this work, but its name, year or number differs.")
            verdict = remark if listed.differs(meant, printed) else Verdict.ready(meant)
        yield replace(mention, verdict=verdict, implied=(*mention.implied, *stored))


def _stale(printed: Verdict, work: CitedWork, stored: list[str]) -> Verdict:
    """The printed target stays a candidate, as the field may be what is out of date."""
    name = " ".join(filter(None, (work.author, work.year))) or f"“{work.title[:60]}”"
    reason = f"Its field cites {name}, which {'is another entry' if stored else 'is not in the list'}."
    return replace(Verdict.doubtful([*stored, *printed.candidates], reason), is_stale=True)


def _whole_field(passage: Passage, field: CitationField, listed: ListedWorks) -> Iterator[Mention]:
    """Its words were not understood, but its data is."""
    stored = [one for work in field.works for one in listed.ids_of(work)[:1]]
    words = re.search(r"[^\s(\[].*[^\s)\].]|\w", passage.text[field.start : field.end])
    if not words:
        return
    place = Place(passage.index, field.start + words.start(), field.start + words.end())
    if listed.is_empty:
        yield Mention(place, "cite", Verdict.unmatched("The bibliography has no work by these authors with this date."))
    elif stored:
        several = Verdict.doubtful(stored, "Its field cites several works, and its words do not tell them apart.")
        yield Mention(place, "cite", several if field.works[1:] else Verdict.ready(stored[0], 0.9))
