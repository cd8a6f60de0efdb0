"""Finds and cuts runs by the offsets of a view, so that each edit covers whole runs."""

from collections.abc import Iterator
from copy import deepcopy
from typing import NamedTuple

from attestary.domain.negotiation.text import BREAK, DISGUISES, HIDDEN, Line, Marks
from attestary.infra.docx.markup import Element, set_text
from attestary.infra.docx.negotiation.pieces import Piece, font_in
from attestary.infra.docx.negotiation.stories import Stories
from attestary.infra.docx.negotiation.viewing import View, is_shown
from attestary.infra.docx.symbols import symbol_text
from attestary.infra.docx.tracked_changes import Revisions, child_of

# ECMA-376, 17.3.2.28: the order of a run's properties.
_ORDER = [
    "ins",
    "del",
    "moveFrom",
    "moveTo",
    "rStyle",
    "rFonts",
    "b",
    "bCs",
    "i",
    "iCs",
    "caps",
    "smallCaps",
    "strike",
    "dstrike",
    "outline",
    "shadow",
    "emboss",
    "imprint",
    "noProof",
    "snapToGrid",
    "vanish",
    "webHidden",
    "color",
    "spacing",
    "w",
    "kern",
    "position",
    "sz",
    "szCs",
    "highlight",
    "u",
    "effect",
    "bdr",
    "shd",
    "fitText",
    "vertAlign",
    "rtl",
    "cs",
    "em",
    "lang",
    "eastAsianLayout",
    "specVanish",
    "oMath",
]
_TAGS = {"bold": "b", "italic": "i", "strike": "strike", "double strike": "dstrike", "underline": "u", HIDDEN: "vanish"}
# The property that gives each mark, and a value of it that does not.
_LEGIBLE = {"white": ("color", "auto"), "tiny": ("sz", "20")}


class Placed(NamedTuple):
    start: int
    piece: Piece
    paragraph: Element

    @property
    def end(self) -> int:
        return self.start + len(self.piece.text)


class Runs:
    def __init__(self, stories: Stories, revisions: Revisions) -> None:
        self._stories, self._revisions, self._w = stories, revisions, stories.w

    def shown(self, view: View, line: Line) -> list[Placed]:
        placed, at = [], line.start
        for paragraph in line.source:
            for piece in self._stories.pieces_of(paragraph):
                if is_shown(piece.inserted, piece.deleted, view.verdicts):
                    placed.append(Placed(at, piece, paragraph))
                    at += len(piece.text)
        return placed

    def cut(self, view: View, line: Line, *offsets: int) -> list[Placed]:
        """Afterwards each piece that touches the range of these offsets is alone in its run."""
        for one in self.shown(view, line):
            if one.end < min(offsets) or one.start > max(offsets) or (run := self.run_of(one.piece)) is None:
                continue
            node, text = one.piece.node, one.piece.node.text or ""
            inside = sorted({offset - one.start for offset in offsets if one.start < offset < one.end}, reverse=True)
            for offset in inside:
                node.addnext(rest := node.makeelement(node.tag))
                set_text(rest, text[offset:])
                set_text(node, text := text[:offset])
            self.one_to_a_run(run)
            self._stories.touch(one.paragraph)
        return self.shown(view, line)

    def run_of(self, piece: Piece) -> Element | None:
        parent = piece.node.getparent()
        return parent if parent is not None and parent.tag == self._w.r else None

    def one_to_a_run(self, run: Element) -> None:
        for child in reversed([child for child in run if child.tag != self._w.rPr][1:]):
            run.addnext(twin := self._revisions.twin(run))
            twin.append(child)

    def split_after(self, node: Element, top: Element) -> Element:
        """Parts each wrapper between the node and `top`. Gives the child of `top` that now ends with the node."""
        w = self._w
        while (parent := node.getparent()) is not None and parent is not top:
            if rest := [one for one in node.itersiblings() if one.tag != w.sdtEndPr]:
                parent.addnext(twin := self._revisions.twin(parent))
                twin.extend(rest)
            node = parent
        return node

    def new_runs(self, text: str, model: Piece | None, marks: Marks | None) -> Iterator[Element]:
        """In the model's formatting, but for the marks that differ from the model's."""
        w, run = self._w, self.blank_run(model)
        had, inherited = (model.marks, model.inherited) if model else (frozenset[str](), frozenset[str]())
        wanted = had - {HIDDEN} if marks is None else marks - DISGUISES | had & DISGUISES
        self.set_marks(run, on=wanted - had, off=had - wanted, inherited=inherited)
        start = 0
        for place, char in (*enumerate(text), (len(text), BREAK)):
            if char in ("\t", BREAK):
                if place > start:
                    run.append(words := run.makeelement(w.t))
                    set_text(words, text[start:place])
                if place < len(text):
                    run.append(run.makeelement(w.tab if char == "\t" else w.br))
                start = place + 1
        if text:
            yield run

    def blank_run(self, model: Piece | None) -> Element:
        run, source = self._stories.body.makeelement(self._w.r), self.run_of(model) if model else None
        if (properties := self._revisions.plain_copy(None if source is None else source.find(self._w.rPr))) is not None:
            run.append(properties)
            if symbol_text(font_in(properties, self._w), "a") != "a":  # Typed letters must not turn into signs.
                properties[:] = [child for child in properties if child.tag != self._w.rFonts]
        return run

    def set_marks(self, run: Element, *, on: Marks, off: Marks, inherited: Marks) -> None:
        for mark in (*sorted(off), *sorted(on)):
            is_on = mark in on
            if mark in ("subscript", "superscript"):
                self._set(run, "vertAlign", mark if is_on else "baseline", is_needed=is_on or mark in inherited)
            elif mark in _LEGIBLE and not is_on:
                self._set(run, *_LEGIBLE[mark], is_needed=mark in inherited)
            elif name := _TAGS.get(mark):
                value = ("single" if is_on else "none") if name == "u" else None if is_on else "0"
                self._set(run, name, value, is_needed=is_on or mark in inherited)

    def properties_before(self, run: Element) -> Element:
        before = run.find(self._w.rPr)
        return run.makeelement(self._w.rPr) if before is None else deepcopy(before)

    def _set(self, run: Element, name: str, value: str | None, *, is_needed: bool) -> None:
        w = self._w
        properties = child_of(run, w.rPr, 0)
        for old in properties.findall(getattr(w, name)):
            properties.remove(old)
        if is_needed:
            earlier = {getattr(w, one + "_") for one in _ORDER[: _ORDER.index(name)]}
            place = max((at + 1 for at, child in enumerate(properties) if child.tag in earlier), default=0)
            properties.insert(place, properties.makeelement(getattr(w, name), {w.val: value} if value else {}))
