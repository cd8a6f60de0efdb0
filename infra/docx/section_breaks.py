"""Word keeps a section break in the properties of a paragraph."""

from attestary.infra.docx.markup import Dialect, Element
from attestary.infra.docx.runs import Runs


def is_only_section_break(paragraph: Element, w: Dialect) -> bool:
    """Word gives such a paragraph no number, even where it is in a list."""
    if paragraph.find(f"{w.pPr}/{w.sectPr}") is None:
        return False
    runs = Runs(w)
    return not any(map(runs.text_of, runs.within(paragraph))) and next(paragraph.iter(w.drawing, w.pict), None) is None
