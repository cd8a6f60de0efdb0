"""Runs split at given offsets, so that each edit covers whole runs."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from copy import copy

from attestary.infra.docx.markup import Dialect, Element, set_text
from attestary.infra.docx.runs import Runs


class CutParagraph:
    def __init__(self, element: Element, offsets: Iterable[int], runs: Runs, w: Dialect, ids: Iterator[str]) -> None:
        self.element = element
        self._runs = runs
        self._w = w
        self._ids = ids
        self._starts: list[int] = []
        self._pieces: list[Element] = []
        cuts, position = sorted(set(offsets)), 0
        for run in list(runs.within(element)):
            if length := len(runs.text_of(run)):
                inside = cuts[bisect_right(cuts, position) : bisect_left(cuts, position + length)]
                self._starts += [position, *inside]
                self._pieces += self._split(run, [cut - position for cut in inside]) if inside else [run]
                position += length

    def between(self, start: int, end: int) -> list[Element]:
        return self._pieces[bisect_left(self._starts, start) : bisect_left(self._starts, end)]

    def starting_at(self, offset: int) -> Element:
        return self._pieces[min(bisect_left(self._starts, offset), len(self._pieces) - 1)]

    def ending_at(self, offset: int) -> Element:
        return self._pieces[max(bisect_left(self._starts, offset) - 1, 0)]

    def _split(self, run: Element, cuts: list[int]) -> list[Element]:
        """The run keeps its first stretch; each of the others gets a twin with the same formatting."""
        content = [child for child in run if child.tag != self._w.rPr]
        for child in content:
            run.remove(child)
        blank, pieces, starts = copy(run), [run], set(cuts)
        for position, child, length in self._slices(content, cuts):
            if length and position in starts:
                pieces.append(self._twin(blank))
                pieces[-2].addnext(pieces[-1])
            pieces[-1].append(child)
        return pieces

    def _twin(self, blank: Element) -> Element:
        twin = copy(blank)
        for change in twin.iter(self._w.rPrChange):
            change.set(self._w.id, next(self._ids))
        return twin

    def _slices(self, content: list[Element], cuts: list[int]) -> Iterator[tuple[int, Element, int]]:
        position = 0
        for child in content:
            text = self._runs.text_of_child(child)
            end = position + len(text)
            inside = cuts[bisect_right(cuts, position) : bisect_left(cuts, end)]
            if not inside:
                yield position, child, len(text)
            else:
                for start, stop in zip([position, *inside], [*inside, end], strict=True):
                    part = child.makeelement(self._w.t, child.attrib)
                    set_text(part, text[start - position : stop - position])
                    yield start, part, stop - start
            position = end
