"""Signs that a Word file stores as the codes of a symbol font, rewritten as Unicode."""

import re
from collections.abc import Iterator

from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.docx.markup import Dialect, Element, set_text
from attestary.infra.docx.symbols import symbol_text

_STRETCH = re.compile(r"[\x00-\x7f]+|[^\x00-\x7f]+")
_FONT_CODE = re.compile(r"[\uf020-\uf0ff]")
_UNKNOWN = "Some signs are in a symbol font that is not known. Check them against the original."


class SymbolReader:
    def __init__(self, styles: Element | None, w: Dialect) -> None:
        self._w = w
        self._styles = {} if styles is None else {each.get(w.styleId): each for each in styles.iterchildren(w.style)}

    def rewrite(self, root: Element, draft: Draft) -> None:
        w = self._w
        for run in root.iter(w.r):
            for text in run.iterchildren(w.t):
                shown = "".join(self._shown(stretch, run) for stretch in _STRETCH.findall(text.text or ""))
                text.text = shown
                draft.warnings += [_UNKNOWN] if _FONT_CODE.search(shown) else []
        for symbol in list(root.iter(w.sym)):
            code = symbol.get(w.char, "")
            stored = chr(int(code, 16)) if re.fullmatch(r"[\da-fA-F]{1,4}", code) else "\ufffd"
            shown = symbol_text(symbol.get(w.font, ""), stored)
            draft.warnings += [_UNKNOWN] if _FONT_CODE.search(shown) or shown == "\ufffd" else []
            symbol.tag = w.t
            symbol.attrib.clear()
            set_text(symbol, shown)

    def _shown(self, text: str, run: Element) -> str:
        """A run has one font for ASCII and another for what lies beyond."""
        if text.isascii():
            return symbol_text(self._font(run, "ascii"), text)
        shown = symbol_text(self._font(run, "hAnsi"), text)
        return _FONT_CODE.sub(lambda code: symbol_text(self._font(run, "ascii"), code[0]), shown)

    def _font(self, run: Element, slot: str) -> str:
        w = self._w
        for fonts in self._font_settings(run):
            if fonts.get(getattr(w, f"{slot}Theme")):
                return ""
            if font := fonts.get(getattr(w, slot)):
                return font
        return ""

    def _font_settings(self, run: Element) -> Iterator[Element]:
        """The run's own, then its style's, then those of its paragraph's style."""
        w, paragraph = self._w, next(run.iterancestors(self._w.p), run)
        path = f"{w.rPr}/{w.rFonts}"
        yield from run.iterfind(path)
        for style_id in w.value(run.find(w.rPr), w.rStyle), w.value(paragraph.find(w.pPr), w.pStyle):
            for _ in range(20):  # Styles may be based on each other in a ring.
                if style_id is None or (style := self._styles.get(style_id)) is None:
                    break
                yield from style.iterfind(path)
                style_id = w.value(style, w.basedOn)
