"""The visible text of a paragraph, run by run. Reading and editing both count offsets by these rules."""

from collections.abc import Iterator

from attestary.domain.linking.paragraphs import OBJECT
from attestary.infra.docx.markup import Dialect, Element


class Runs:
    def __init__(self, w: Dialect) -> None:
        self._w = w
        self._wrappers = {
            w.hyperlink,
            w.ins,
            w.moveTo,
            w.smartTag,
            w.sdt,
            w.sdtContent,
            w.fldSimple,
            w.customXml,
            w.dir,
            w.bdo,
        }
        self._equations = {f"{w.math}oMath", f"{w.math}oMathPara"}
        self._characters = {w.tab: "\t", w.ptab: "\t", w.br: "\n", w.cr: "\n", w.noBreakHyphen: "\u2011"}
        self._characters |= dict.fromkeys((w.sym, w.object, w.footnoteReference, w.endnoteReference), OBJECT)

    def within(self, parent: Element) -> Iterator[Element]:
        """Runs and equations, through every wrapper. Deleted text is left out, and so are text boxes."""
        run = self._w.r
        for child in parent:
            tag = child.tag
            if tag == run or tag in self._equations:
                yield child
            elif tag in self._wrappers:
                yield from self.within(child)

    def text_of(self, run: Element) -> str:
        return "".join(map(self.text_of_child, run)) if run.tag == self._w.r else OBJECT

    def text_of_child(self, child: Element) -> str:
        tag = child.tag
        return child.text or "" if tag == self._w.t else self._characters.get(str(tag), "")
