"""Content controls, as far as they stand in the way of a link or hold a citation."""

from itertools import takewhile

from attestary.infra.docx.managers import MENDELEY_TAG, WORD_CITATION
from attestary.infra.docx.markup import Dialect, Element


class Controls:
    def __init__(self, root: Element, w: Dialect) -> None:
        self.locked: set[Element] = set()  # Runs.
        self.mendeley: dict[Element, Element] = {}  # The w:tag that holds the data of each run's citation.
        plain_kinds = (w.text, w.date, w.dropDownList, w.comboBox)
        for about in root.iter(w.sdtPr):
            if (content := next(about.itersiblings(w.sdtContent), None)) is None:
                continue
            if next(about.iterchildren(*plain_kinds), None) is not None:
                self.locked.update(content.iter(w.r))  # Only a rich-text control may hold a link.
            elif (first := _first_paragraph(content, w)) is not None and about.find(w.docPartObj) is None:
                self.locked.update(first.iter(w.r))  # LibreOffice would print a link's field code there.
            if (tag := about.find(w.tag)) is not None and tag.get(w.val, "").startswith(MENDELEY_TAG):
                self.mendeley |= dict.fromkeys(content.iter(w.r), tag)


def word_citation(run: Element, w: Dialect) -> Element | None:
    """The control or the simple field in which Word keeps one of its own citations, within a line of text."""
    found = None
    for outer in takewhile(lambda one: one.tag != w.p, run.iterancestors(w.sdt, w.fldSimple, w.p)):
        if WORD_CITATION.match(outer.get(w.instr, "")) or outer.find(f"{w.sdtPr}/{w.citation}") is not None:
            found = outer
    return found


def _first_paragraph(content: Element, w: Dialect) -> Element | None:
    """Of a control around paragraphs or a cell."""
    first = next(content.iterchildren(w.p, w.tc, w.tbl), None)
    return None if first is None or first.tag == w.tbl else next(first.iter(w.p), None)
