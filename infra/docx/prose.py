"""A Word letter as the check of quotations reads it: each note where its mark is, and block quotations marked."""

import re

from attestary.domain.cases.prose import BLOCK, NOTE_END, NOTE_START
from attestary.domain.linking.paragraphs import OBJECT
from attestary.infra.docx.markup import FALLBACK, Dialect, Element, whole_number
from attestary.infra.docx.runs import Runs

_INDENT = 500  # In twentieths of a point: about a third of an inch.
_QUOTE_STYLE = re.compile(r"(?i)quot|block ?text")


class ProseReader:
    def __init__(self, w: Dialect, styles: Element | None, notes: list[Element]) -> None:
        self._w, self._runs = w, Runs(w)
        self._styles = {} if styles is None else {one.get(w.styleId): one for one in styles.iterchildren(w.style)}
        marks = {w.footnote: w.footnoteReference, w.endnote: w.endnoteReference}
        self._notes = {(marks[str(one.tag)], one.get(w.id)): one for root in notes for one in root.iterchildren(*marks)}

    def read(self, document: Element) -> str:
        hidden = {inner for fallback in document.iter(FALLBACK) for inner in fallback.iter(self._w.p)}
        lines = [""]
        for paragraph in document.iter(self._w.p):
            if paragraph not in hidden and (text := self._text(paragraph).strip()):
                lines.append(BLOCK * self._is_block(paragraph, lines[-1]) + text)
        return "\n".join(lines[1:])

    def _text(self, paragraph: Element) -> str:
        parts = []
        for child in (child for run in self._runs.within(paragraph) for child in run):
            # Each note is taken once, so one that refers to itself ends.
            if (note := self._notes.pop((str(child.tag), child.get(self._w.id)), None)) is not None:
                parts.append(f"{NOTE_START}{' '.join(map(self._text, note.iter(self._w.p))).strip()}{NOTE_END}")
            else:
                parts.append(self._runs.text_of_child(child))
        return "".join(parts).replace(OBJECT, "").replace("\n", " ")

    def _is_block(self, paragraph: Element, last_line: str) -> bool:
        """By its style's name, by indents on both sides, or by one on the left after a colon. A list's item is none."""
        w, own = self._w, paragraph.find(self._w.pPr)
        style = self._styles.get(w.value(own, w.pStyle))
        if _QUOTE_STYLE.search(w.value(style, w.name) or ""):
            return True
        levels = [one for one in (None if style is None else style.find(w.pPr), own) if one is not None]
        indents = {name: value for one in levels for ind in one.iterchildren(w.ind) for name, value in ind.items()}
        left, right, hanging = (
            max(whole_number(indents.get(name)) for name in names)
            for names in ((w.left, w.start), (w.right, w.end), (w.hanging,))
        )
        if left < _INDENT or hanging or any(one.find(w.numPr) is not None for one in levels):
            return False
        return right >= _INDENT or last_line.startswith(BLOCK) or last_line.partition(NOTE_START)[0].endswith(":")
