"""Lists and ranges of reference numbers, whatever encloses them."""

import re
from bisect import bisect
from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.locating import Bibliography
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage
from attestary.domain.linking.settings import LinkSettings

_NUMBER = r"[1-9][0-9]{0,3}(?:[a-h](?:[,-][a-h]){0,5})?(?!\w|\.\d)[•∗]{0,2}"
LOCATOR = (
    r"(?:[,:]? ?(?:pp?\.?|pages?|S\.|§§?|(?i:ch(?:ap(?:ter)?)?|sec(?:t|tion)?|para|th(?:m|eorem)|lemma)\.?) ?"
    r"(?:\d{1,5}(?:\.\d{1,3})?|[ivxl]{1,6}\b)(?: ?- ?\d{1,5})?(?:ff?\b\.?)?)"
)
# Within a list, pages must be set off from the next number: "5, p. 3; 6" or "5(p3),6".
_JOINER = r",? ?(?:and|&)|[,;] (?:(?:but )?see(?: also)?|cf\.)|[,;~]|--?|to"
_SEPARATOR = rf"(?:{LOCATOR}(?=;)|\({LOCATOR}\))?(?> {{0,2}}(?:{_JOINER}) {{0,2}})"
NUMBER_LIST = rf"{_NUMBER}(?:{_SEPARATOR}{_NUMBER})*"
_ITEM = re.compile(rf"([0-9]+)(?:([a-h])(?:[,-][a-h])*\b)?|{LOCATOR}")
RANGE = re.compile(r"[])]? ?(?:--?|~|to) ?[\[(]?")


class Group(NamedTuple):
    """The numbers of one citation, such as "3, 5-7"."""

    passage: Passage
    start: int
    end: int
    pages_end: int = 0  # Where a page locator after the numbers ends.
    enclosure: tuple[int, int] | None = None  # With its brackets.

    @property
    def items(self) -> list[re.Match[str]]:
        return [item for item in _ITEM.finditer(self.passage.text, self.start, self.end) if item[1]]

    @property
    def numbers(self) -> list[int]:
        return [int(item[1]) for item in self.items]


class NumberedEntries:
    """Entries by number. In a list without numbers, position stands in for them."""

    def __init__(self, bibliography: Bibliography) -> None:
        self.are_printed = any(entry.item.number is not None for entry in bibliography.entries)
        self._lists: list[dict[int, list[Entry]]] = []
        self._starts: list[int] = []
        self._ranges: dict[tuple[int, int, int], tuple[str, ...]] = {}
        # Beside a numbered list, one with no numbers is further reading.
        for entries in (one for one in bibliography.lists if one[0].item.number is not None or not self.are_printed):
            if not self._lists or (entries[0].item.number or 1) in self._lists[-1]:
                self._lists.append({})
                self._starts.append(entries[0].place.paragraph)
            for position, entry in enumerate(entries, 1):
                self._lists[-1].setdefault(entry.item.number or position, []).append(entry)
        self.highest = max((number for numbers in self._lists for number in numbers), default=0)

    def find(self, number: int, paragraph: int) -> list[Entry]:
        """Where numbering starts again for each chapter, a citation means the next list after it."""
        return self._lists[self._list_after(paragraph)].get(number, []) if self._lists else []

    def between(self, low: int, high: int, paragraph: int) -> tuple[str, ...]:
        """The ids of the entries inside a range."""
        if (asked := (low, high, self._list_after(paragraph))) not in self._ranges:
            inside = range(low + 1, min(high, self.highest + 1))
            self._ranges[asked] = tuple(entry.id for number in inside for entry in self.find(number, paragraph))
        return self._ranges[asked]

    def _list_after(self, paragraph: int) -> int:
        return min(bisect(self._starts, paragraph), len(self._lists) - 1)


def cite_numbers(groups: list[Group], entries: NumberedEntries, settings: LinkSettings) -> Iterator[Mention]:
    previous = Place(-1, 0, 0), 0
    for group in groups:
        passage, items = group.passage, group.items
        if _is_out_of_reach([int(item[1]) for item in items], entries):
            continue
        for item in items:
            number, (last_place, last_number) = int(item[1]), previous
            is_range = last_place.paragraph == passage.index and RANGE.fullmatch(
                passage.text, last_place.end, item.start()
            )
            works = entries.find(number, passage.index)
            implied = entries.between(last_number, number, passage.index) if is_range else ()
            if works and works[0].item.letter and item[0][-1] != item[2]:
                implied += tuple(work.id for work in works[1:26])
            place = _extent(group, item, len(items) == 1, settings)
            yield Mention(place, "cite", _judge(number, item[2], works, entries), implied)
            previous = Place(passage.index, *item.span()), number


def _is_out_of_reach(numbers: list[int], entries: NumberedEntries) -> bool:
    """A number somewhat past the list is a lost reference; one far past it is a year or a measurement.

    One such number in a long list is a slip, and does not take the others with it.
    """
    return 5 * sum(number > max(2 * entries.highest, entries.highest + 100) for number in numbers) > len(numbers)


def _judge(number: int, letter: str | None, works: list[Entry], entries: NumberedEntries) -> Verdict:
    if not works:
        return Verdict.unmatched(f"The bibliography has no reference {number}.")
    if len(works) > 1 and not works[0].item.letter:
        return Verdict.doubtful([work.id for work in works[:8]], f"Several references have the number {number}.")
    if letter and works[0].item.letter:
        lettered = [work.id for work in works[:26] if work.item.letter == letter]
        missing = Verdict.unmatched(f"Reference {number} has no part {letter}.", [works[0].id])
        return Verdict.ready(lettered[0]) if lettered else missing
    if letter:
        return Verdict.doubtful([works[0].id], f"Reference {number} is not divided into parts.")
    return Verdict.ready(works[0].id, 1.0 if entries.are_printed else 0.8)


def _extent(group: Group, item: re.Match[str], is_alone: bool, settings: LinkSettings) -> Place:
    start, end = item.span()
    if settings.cite_link_scope == "full" and is_alone and group.enclosure:
        start, end = group.enclosure
    elif settings.cite_include_pages and end == group.end:
        end = max(end, group.pages_end)
    return Place(group.passage.index, start, end)
