"""A paragraph as the pieces of its runs, each with its formatting, its tracked changes and its field."""

import re
from dataclasses import dataclass, field

from attestary.domain.negotiation.text import BREAK, HIDDEN, LINK, RESTYLED, Marks
from attestary.infra.docx.markup import Dialect, Element
from attestary.infra.docx.symbols import symbol_text

_OFF = ("0", "false", "off", "none")
_CODE = re.compile("(?i)00[2-9A-F][0-9A-F]|[1-9A-CEF][0-9A-F]{3}")  # Of a sign, and no control or surrogate.
_SCRIPTS = frozenset(("subscript", "superscript"))
_WHITE = re.compile("(?i)(F.){3}")
_TINY = frozenset("12345678")  # In half points.
_AS_SPACES = str.maketrans("\n\r\v", "   ")


@dataclass(eq=False, slots=True)
class FieldParts:
    code: str = ""
    is_in_result: bool = False
    is_whole: bool = False  # It ends in the paragraph in which it began.
    pieces: list["Piece"] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Piece:
    node: Element  # A child of a run, or what stands between runs.
    text: str  # Empty for a picture, a note's mark, a part of a field's code and the like.
    marks: Marks
    inserted: Element | None
    deleted: Element | None
    field: FieldParts | None = None  # The outermost that it is part of.
    inherited: Marks = frozenset()  # What its styles alone would give it.


def font_in(properties: Element, w: Dialect) -> str:
    fonts = next(properties.iterchildren(w.rFonts), None)
    return "" if fonts is None else fonts.get(w.ascii, "")


class Formats:
    """The marks that styles and direct formatting give together."""

    def __init__(self, styles: Element | None, w: Dialect) -> None:
        self._w = w
        self._styles = {} if styles is None else {one.get(w.styleId): one for one in styles.iterchildren(w.style)}
        self._switches = {
            w.b: "bold",
            w.i: "italic",
            w.u: "underline",
            w.strike: "strike",
            w.dstrike: "double strike",
            w.vanish: HIDDEN,
            w.rPrChange: RESTYLED,
        }
        self._known: dict[tuple[Marks, str | None], Marks] = {}

    def with_style(self, marks: Marks, style_id: str | None) -> Marks:
        if (marks, style_id) not in self._known:
            chain, next_id = list[Element](), style_id
            while (style := self._styles.get(next_id)) is not None and style not in chain:
                chain.append(style)
                next_id = self._w.value(style, self._w.basedOn)
            found = marks
            for style in reversed(chain):
                found = self.with_direct(found, style.find(self._w.rPr))
            self._known[marks, style_id] = found
        return self._known[marks, style_id]

    def with_direct(self, marks: Marks, properties: Element | None) -> Marks:
        w = self._w
        for child in () if properties is None else properties:
            tag = child.tag
            if name := self._switches.get(tag):  # type: ignore[arg-type]
                marks = marks - {name} if child.get(w.val) in _OFF else marks | {name}
            elif tag == w.vertAlign:
                marks = marks - _SCRIPTS | _SCRIPTS & {child.get(w.val)}
            elif tag == w.color:
                marks = marks | {"white"} if _WHITE.fullmatch(child.get(w.val, "")) else marks - {"white"}
            elif tag == w.sz:
                marks = marks | {"tiny"} if child.get(w.val) in _TINY else marks - {"tiny"}
        return marks


class PieceReader:
    def __init__(self, w: Dialect, formats: Formats, addresses: dict[str, str]) -> None:
        self._w, self._formats, self._addresses = w, formats, addresses
        self._wrappers = {w.smartTag, w.sdt, w.sdtContent, w.customXml, w.dir, w.bdo}
        self._between_runs = {w.commentRangeStart, w.commentRangeEnd, f"{w.math}oMath", f"{w.math}oMathPara"}
        self._characters = {w.tab: "\t", w.ptab: "\t", w.cr: BREAK, w.noBreakHyphen: "\u2011"}
        self._pieces: list[Piece] = []
        self._open: list[FieldParts] = []

    def read(self, paragraph: Element, marks: Marks) -> list[Piece]:
        self._pieces, self._open = [], []
        self._read_within(paragraph, marks, None, None)
        return self._pieces

    def _read_within(self, parent: Element, marks: Marks, inserted: Element | None, deleted: Element | None) -> None:
        w = self._w
        for child in parent:
            tag = child.tag
            if tag == w.r:
                self._read_run(child, marks, inserted, deleted)
            elif tag in (w.ins, w.moveTo):
                self._read_within(child, marks, child, deleted)
            elif tag in (w.del_, w.moveFrom):
                self._read_within(child, marks, inserted, child)
            elif tag == w.hyperlink:
                address = self._addresses.get(child.get(f"{{{w.relationships}}}id", ""))
                self._read_within(child, marks | {LINK + address} if address else marks, inserted, deleted)
            elif tag == w.fldSimple:
                self._open.append(FieldParts(child.get(w.instr, ""), is_in_result=True, is_whole=True))
                self._read_within(child, marks, inserted, deleted)
                del self._open[-1:]
            elif tag in self._wrappers:
                self._read_within(child, marks, inserted, deleted)
            elif tag in self._between_runs:
                self._add(Piece(child, "", marks, inserted, deleted))

    def _read_run(self, run: Element, marks: Marks, inserted: Element | None, deleted: Element | None) -> None:
        w, inherited, font = self._w, marks, ""
        for child in run:
            tag, text = child.tag, ""
            if tag == w.rPr:
                if (style_id := w.value(child, w.rStyle)) is not None:
                    inherited = self._formats.with_style(inherited, style_id)
                marks, font = self._formats.with_direct(inherited, child), font_in(child, w)
                continue
            if tag == w.t or tag == w.delText:
                text = child.text or ""
                text = text if text.isprintable() else text.translate(_AS_SPACES)
                text = symbol_text(font, text) if font else text
            elif tag == w.fldChar or tag == w.instrText or tag == w.delInstrText:
                self._read_field_part(Piece(child, "", marks, inserted, deleted, None, inherited))
                continue
            elif tag == w.br:
                text = BREAK if child.get(w.type, "textWrapping") == "textWrapping" else ""
            elif tag == w.sym and _CODE.fullmatch(code := child.get(w.char, "")):
                text = symbol_text(child.get(w.font, ""), chr(int(code, 16)))
            else:
                text = self._characters.get(tag, "")  # type: ignore[arg-type]
            if self._open and not all(one.is_in_result for one in self._open):
                text = ""
            self._add(Piece(child, text, marks, inserted, deleted, None, inherited))

    def _read_field_part(self, piece: Piece) -> None:
        kind = piece.node.get(self._w.fldCharType)
        if kind == "begin":
            self._open.append(FieldParts())
        self._add(piece)
        if not self._open:
            return  # The field began in an earlier paragraph, as a table of contents does.
        if kind is None:
            self._open[-1].code += piece.node.text or ""
        elif kind == "separate":
            self._open[-1].is_in_result = True
        elif kind == "end":
            self._open.pop().is_whole = True

    def _add(self, piece: Piece) -> None:
        self._pieces.append(piece)
        if self._open:
            # A link's words are the author's own, so a field inside one counts by itself.
            piece.field = next(
                (one for one in self._open if not one.code.lstrip().startswith(("HYPERLINK", "TOC"))), self._open[0]
            )
            piece.field.pieces.append(piece)
