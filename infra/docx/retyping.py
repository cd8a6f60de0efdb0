"""Text retyped and paragraphs moved, as tracked changes."""

from collections.abc import Iterator, Sequence
from copy import deepcopy

from lxml import etree

from attestary.commands.ports.word_files import Stamp
from attestary.infra.docx.comments import AUTHOR
from attestary.infra.docx.markup import Dialect, Element, set_text
from attestary.infra.docx.tracked_changes import LABEL, Revisions

_STAMP = Stamp(author=AUTHOR, time="", label="")


class Retyping:
    def __init__(self, w: Dialect, ids: Iterator[str]) -> None:
        self._w = w
        self._revisions = Revisions(w, ids)

    def retype(self, old: Sequence[Element], text: str) -> None:
        """Takes whole runs. The new text looks like the first of them."""
        w = self._w
        run = old[0].makeelement(w.r)
        if (properties := self._revisions.plain_copy(old[0].find(w.rPr))) is not None:
            run.append(properties)
        set_text(etree.SubElement(run, w.t), text)
        last = [self._delete(one) for one in old][-1]
        # An insertion may not lie in another, so someone's own is cut in two around it.
        if (theirs := last.getparent()) is not None and theirs.tag in self._revisions.insertions:
            if rest := list(last.itersiblings()):
                theirs.addnext(twin := self._revisions.twin(theirs))
                twin.extend(rest)
            last = theirs
        last.addnext(run)
        self._wrap(run, w.ins)

    def copy_of(self, paragraph: Element) -> Element:
        w, copied = self._w, deepcopy(paragraph)
        etree.strip_elements(copied, w.bookmarkStart, w.bookmarkEnd, w.sectPr, w.pPrChange, with_tail=False)
        self._revisions.renew_ids(copied)
        return copied

    def reorder(self, order: Sequence[Element], copies: dict[Element, Element]) -> None:
        """Each paragraph that has a copy is deleted, and its copy is inserted where the new order has it."""
        w = self._w
        changes: dict[Element, str] = {}
        previous = None
        for paragraph in order:
            if (copied := copies.get(paragraph)) is None:
                previous = paragraph
                continue
            if previous is None:
                next(one for one in order if one not in copies).addprevious(copied)
            else:
                previous.addnext(copied)
            previous = copied
            changes |= {paragraph: w.del_, copied: w.ins}
        for paragraph, tag in changes.items():
            for run in list(paragraph.iter(w.r)):
                self._delete(run) if tag == w.del_ else self._wrap(run, tag)
        for paragraph, tag in self._ends(changes):
            self._revisions.mark_paragraph(paragraph, tag, _STAMP)
            etree.strip_attributes(paragraph, LABEL)

    def _ends(self, changes: dict[Element, str]) -> Iterator[tuple[Element, str]]:
        """The last paragraph's end can be neither deleted nor inserted, so the end before it is, and so on back."""
        trailing: dict[Element, Element] = {}
        for last in (one for one in changes if next(one.itersiblings(self._w.p, self._w.tbl), None) is None):
            while last in changes and (before := next(last.itersiblings(self._w.p, preceding=True), None)) is not None:
                trailing[last], last = before, before
        return ((trailing.get(paragraph, paragraph), tag) for paragraph, tag in changes.items())

    def _delete(self, run: Element) -> Element:
        for text in run.iter(self._w.t):
            text.tag = self._w.delText
        return self._wrap(run, self._w.del_)

    def _wrap(self, run: Element, tag: str) -> Element:
        wrapper = self._revisions.new(tag, _STAMP)
        del wrapper.attrib[LABEL]
        run.addprevious(wrapper)
        wrapper.append(run)
        return wrapper
