"""The numbers that Word generates for lists and headings. The file holds only the rules."""

import re
from typing import NamedTuple

from attestary.infra.docx.markup import Dialect, Element, whole_number

_ROMAN = {"C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}


class Number(NamedTuple):
    label: str  # Such as "(b)" or "2.1". A bullet has none.
    format: str
    depth: int
    value: int


class _Level(NamedTuple):
    start: int = 1
    format: str = "decimal"
    pattern: str = ""  # Such as "%1.%2".
    style_id: str | None = None


class _List(NamedTuple):
    levels: dict[int, _Level]
    counts: dict[int, int]  # Shared by all lists of one abstract definition, which continue each other.
    restarts: set[int]  # Levels that begin again when this list first uses them.


class Numbering:
    """Counts paragraphs, so it must be shown each one once and in order."""

    def __init__(self, root: Element | None, w: Dialect) -> None:
        self._w = w
        self._lists: dict[str | None, _List] = {}
        if root is None:
            return
        abstracts = {element.get(w.abstractNumId): element for element in root.iterchildren(w.abstractNum)}
        by_style = {w.value(element, w.styleLink): element for element in abstracts.values()}
        shared: dict[Element, _List] = {}
        for instance in root.iterchildren(w.num):
            if (abstract := abstracts.get(w.value(instance, w.abstractNumId))) is not None:
                abstract = by_style.get(w.value(abstract, w.numStyleLink) or "", abstract)
                if abstract not in shared:
                    shared[abstract] = _List(self._levels(abstract), {}, set())
                self._lists[instance.get(w.numId)] = self._overridden(shared[abstract], instance)

    def advance(self, list_id: str, depth: int | None, style_id: str | None) -> Number | None:
        if list_id not in self._lists:
            return None
        levels, counts, restarts = self._lists[list_id]
        if depth is None:
            depth = next((at for at, level in levels.items() if style_id and level.style_id == style_id), 0)
        if depth not in levels:
            return None
        counts[depth] = counts[depth] + 1 if depth in counts and depth not in restarts else levels[depth].start
        restarts.discard(depth)
        for deeper in [at for at in counts if at > depth]:
            del counts[deeper]

        def shown(placeholder: re.Match[str]) -> str:
            at = int(placeholder[1]) - 1
            level = levels.get(at, _Level())
            return _format(counts.setdefault(at, level.start), level.format)

        label = "" if levels[depth].format == "bullet" else re.sub(r"%([1-9])", shown, levels[depth].pattern)
        return Number(label, levels[depth].format, depth, counts[depth])

    def _levels(self, parent: Element) -> dict[int, _Level]:
        w = self._w
        return {
            min(whole_number(level.get(w.ilvl)), 8): _Level(
                whole_number(w.value(level, w.start), 1),
                w.value(level, w.numFmt) or "decimal",
                (w.value(level, w.lvlText) or "")[:80],
                w.value(level, w.pStyle),
            )
            for level in parent.iterchildren(w.lvl)
        }

    def _overridden(self, base: _List, instance: Element) -> _List:
        w, levels, restarts = self._w, dict(base.levels), set()
        for override in instance.iterchildren(w.lvlOverride):
            levels |= self._levels(override)
            depth = whole_number(override.get(w.ilvl))
            if (start := w.value(override, w.startOverride)) is not None and depth in levels:
                levels[depth] = levels[depth]._replace(start=whole_number(start, 1))
                restarts.add(depth)
        return _List(levels, base.counts, restarts)


def _format(number: int, number_format: str) -> str:
    text = "" if number_format == "none" else str(number)
    if number_format.endswith("Letter") and 0 < number <= 26:
        text = chr(ord("A") + number - 1)
    elif number_format.endswith("Roman") and 0 < number < 400:
        text = ""
        for letters, value in _ROMAN.items():
            times, number = divmod(number, value)
            text += letters * times
    return text.lower() if number_format.startswith("lower") else text
