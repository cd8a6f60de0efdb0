"""Runs wrapped in w:hyperlink, without disturbing what encloses them."""

from collections.abc import Iterator, Sequence

from attestary.infra.docx.controls import word_citation
from attestary.infra.docx.markup import Dialect, Element


class Hyperlinks:
    def __init__(self, w: Dialect, ids: Iterator[str]) -> None:
        self._w = w
        self._ids = ids
        self._insertions = (w.ins, w.moveTo)
        self._transparent = {w.proofErr, w.bookmarkStart, w.bookmarkEnd, w.commentRangeStart, w.commentRangeEnd, w.del_}

    def wrap(self, runs: Sequence[Element], attributes: dict[str, str]) -> None:
        """One link, unless the runs cross the edge of a field or a content control: then one on each side."""
        w = self._w
        namespaces = None if w.anchor in attributes else {"r": w.relationships}
        # A link goes around one of Word's own citations, never inside it.
        wholes = dict.fromkeys(run if (whole := word_citation(run, w)) is None else whole for run in runs)
        units = [self._outside_insertions(whole) for whole in reversed(wholes)]
        link = None
        for unit in reversed(units):
            between = None if link is None else self._between(link, unit)
            if link is None or between is None:
                link = unit.makeelement(w.hyperlink, attributes, namespaces)
                unit.addprevious(link)
            link.extend([*(between or ()), unit])

    def _between(self, link: Element, unit: Element) -> list[Element] | None:
        """What lies between the two, if all of it may go into the link."""
        w = self._w
        between: list[Element] = []
        for sibling in link.itersiblings():
            if sibling is unit:
                return between
            is_empty_run = sibling.tag == w.r and next(sibling.iterchildren(w.fldChar, w.instrText), None) is None
            if not is_empty_run and sibling.tag not in self._transparent:
                break
            between.append(sibling)
        return None

    def _outside_insertions(self, run: Element) -> Element:
        """A link may hold a tracked insertion but not lie in one, so the run gets an insertion to itself."""
        while (insertion := run.getparent()) is not None and insertion.tag in self._insertions:
            if following := list(run.itersiblings()):
                self._move_to_twin(insertion, following)
            run = insertion if run.getprevious() is None else self._move_to_twin(insertion, [run])
        return run

    def _move_to_twin(self, insertion: Element, content: list[Element]) -> Element:
        twin = insertion.makeelement(insertion.tag, insertion.attrib)
        twin.set(self._w.id, next(self._ids))
        insertion.addnext(twin)
        twin.extend(content)
        return twin
