"""The alphabetical order of a list, as far as style guides agree on it."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from typing import Any

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import IS_EAST_ASIAN, PARTICLES, WORD, key_of, spellings
from attestary.domain.linking.paragraphs import Paragraph

_IGNORED = PARTICLES | {"the", "a", "an"}


def sort_key(entry: Entry) -> tuple[list[str], str, list[str], str]:
    names = [key_of(name) for name in entry.byline.surnames]
    return names[:1], entry.byline.initial, names[1:], str(entry.date or "")


def sections_of(entries: Sequence[Entry], paragraphs: Sequence[Paragraph]) -> Iterator[list[Entry]]:
    """The alphabet begins again under each heading, such as "Primary sources"."""
    section = [*entries[:1]]
    for before, entry in pairwise(entries):
        between = paragraphs[before.place.paragraph + 1 + len(before.item.continued) : entry.place.paragraph]
        if any(one.text.strip() for one in between):
            yield section
            section = []
        section.append(entry)
    yield section


def misplaced(entries: Sequence[Entry]) -> list[Entry]:
    """The fewest that have to move. Only first authors are compared, and each in any way that a guide allows."""
    # Chinese and Japanese lists go by pronunciation or by strokes.
    named = [
        one for one in entries if key_of(one.byline.surnames[0]) and not IS_EAST_ASIAN.match(one.byline.surnames[0])
    ]
    staying = longest_rising([key_of(entry.byline.surnames[0]) for entry in named])
    kept = sorted(staying)
    found = []
    for at, entry in enumerate(named):
        if at not in staying:
            position = bisect_right(kept, at)
            before = [named[one] for one in kept[max(position - 1, 0) : position]]
            after = [named[one] for one in kept[position : position + 1]]
            if not all(_may_precede(one, other) for one, other in pairwise([*before, entry, *after])):
                found.append(entry)
    return found


def longest_rising(keys: Sequence[Any]) -> set[int]:
    """The positions of a longest subsequence that never falls."""
    ends: list[int] = []
    previous: dict[int, int] = {}
    for at, key in enumerate(keys):
        length = bisect_right(ends, key, key=keys.__getitem__)
        previous[at] = ends[length - 1] if length else -1
        ends[length : length + 1] = [at]
    positions, at = set(), ends[-1] if ends else -1
    while at >= 0:
        positions.add(at)
        at = previous[at]
    return positions


def _may_precede(one: Entry, other: Entry) -> bool:
    return min(_forms(one)) <= max(_forms(other))


def _forms(entry: Entry) -> set[str]:
    """Van der Berg is under V or B, and Öberg under O, Oe or after Z."""
    name = entry.byline.surnames[0]
    words = WORD.findall(name)
    significant = [word for word in words if word.lower() not in _IGNORED]
    forms = spellings(name) | {key_of("".join(significant)), *map(key_of, significant[:1] + words[:1])}
    forms |= set(map(key_of, WORD.findall(entry.lead[:40])[:1]))
    forms |= {key_of(name.partition("-")[0]), re.sub(r"\W", "", name.lower()), key_of(re.sub("^Mc", "Mac", name))}
    after_name = takewhile(lambda word: word not in entry.byline.surnames[1:], WORD.findall(entry.lead)[1:6])
    forms.add(key_of("".join(word for word in after_name if word in PARTICLES) + name))  # "Berg, P. van der"
    if not entry.byline.is_personal:  # It may be a person whose given name comes first.
        forms |= set(map(key_of, significant[-1:] if len(words) < 4 else ()))
    return forms - {""}
