"""From the XML of a story (the body, the footnotes or the endnotes) to paragraphs."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.linking.paragraphs import BOLD, ITALIC, LINKED, OBJECT, Container, Paragraph, Role
from attestary.infra.docx.fields import OpenFields, is_link, role_of, sequence_labels
from attestary.infra.docx.markup import FALLBACK, Dialect, Element
from attestary.infra.docx.numbering import Numbering
from attestary.infra.docx.runs import Runs
from attestary.infra.docx.section_breaks import is_only_section_break
from attestary.infra.docx.styles import Styles

_MARK_BYTES = [bytes([marks]) for marks in range(256)]
_NUMBER_IN_EQUATION = re.compile(r"#\(?([\w.]{1,8})\)?$")


class Found(NamedTuple):
    paragraph: Paragraph
    position: int  # Among all the w:p of its part.
    obstacle: str | None  # What replacing its text would destroy.


class StoryReader:
    def __init__(self, w: Dialect, styles: Styles, numbering: Numbering) -> None:
        self._w = w
        self._styles = styles
        self._numbering = numbering
        self._runs = Runs(w)
        self._fields = OpenFields(w)
        self._plain_runs: set[Element] = set()
        self._sequences: dict[Element | None, str] = {}
        self._obstacles = {
            **dict.fromkeys((w.fldChar, w.fldSimple), "a field"),
            **dict.fromkeys((w.ins, w.del_, w.moveFrom, w.moveTo, w.rPrChange), "a tracked change"),
            **dict.fromkeys((w.footnoteReference, w.endnoteReference), "a note"),
            **dict.fromkeys((w.drawing, w.pict, w.object, w.sym, f"{w.math}oMath"), "a picture, symbol or equation"),
            w.commentRangeStart: "a comment's range",
            w.hyperlink: "a link",
            w.sdt: "a content control",
        }

    def read(self, root: Element) -> Iterator[Found]:
        w = self._w
        home: Container = "body" if root.tag == w.document else "note"
        containers: dict[Element, Container] = {cell: "table" for table in root.iter(w.tbl) for cell in table.iter(w.p)}
        containers |= {inner: "box" for box in root.iter(w.txbxContent) for inner in box.iter(w.p)}
        # Word stores each text box twice, and shows the fallback only in versions before 2010.
        hidden = {inner for fallback in root.iter(FALLBACK) for inner in fallback.iter(w.p)}
        self._plain_runs = self._runs_of_plain_controls(root)
        self._sequences = dict(sequence_labels(root, w, hidden))
        obstacles = self._obstacles_by_paragraph(root)
        for position, element in enumerate(root.iter(w.p)):
            if element not in hidden:
                obstacle = "a field" if self._fields.stack else obstacles.get(element)
                if paragraph := self._paragraph(element, containers.get(element, home)):
                    yield Found(paragraph, position, obstacle)

    def _runs_of_plain_controls(self, root: Element) -> set[Element]:
        """Only a rich-text content control may hold a link."""
        w = self._w
        kinds = (w.text, w.date, w.dropDownList, w.comboBox)
        plain = (about for about in root.iter(w.sdtPr) if next(about.iterchildren(*kinds), None) is not None)
        return {run for about in plain for content in about.itersiblings(w.sdtContent) for run in content.iter(w.r)}

    def _obstacles_by_paragraph(self, root: Element) -> dict[Element | None, str]:
        w = self._w
        found = {inner: "a content control" for control in root.iter(w.sdt) for inner in control.iter(w.p)}
        return found | {
            next(e.iterancestors(w.p), None): self._obstacles[str(e.tag)] for e in root.iter(*self._obstacles)
        }

    def _paragraph(self, element: Element, container: Container) -> Paragraph | None:
        w = self._w
        properties = next(element.iterchildren(w.pPr), None)
        style = self._styles.of_paragraph(properties)
        text, marks, field_role = self._content(element, style.marks & (BOLD | ITALIC))
        number = ""
        is_deleted = not text and properties is not None and properties.find(f"{w.rPr}/{w.del_}") is not None
        if style.list_id and not is_deleted and not is_only_section_break(element, w):
            counted = self._numbering.advance(style.list_id, style.list_level, w.value(properties, w.pStyle))
            number = counted.label if counted else ""
        if not text:
            return None
        if OBJECT in text and not number:
            number = self._equation_number(element)
        if field_role is None:
            number = number or self._sequences.get(element, "")
        elif field_role == "caption" and not text.lstrip()[:1].isalpha():
            field_role = None  # With no label before it, the field numbers a list.
        role = field_role if field_role and style.role in ("text", "bibliography") else style.role
        return Paragraph(text, marks, role, container, style.level, number)

    def _content(self, element: Element, inherited: int) -> tuple[str, bytes, Role | None]:
        w, fields = self._w, self._fields
        texts, all_marks = [], []
        role = None
        for run in self._runs.within(element):
            text = "" if run.tag == w.r else OBJECT
            marks = inherited | LINKED if run in self._plain_runs else inherited
            for child in () if text else run:
                tag = child.tag
                if tag == w.t:
                    text += child.text or ""
                elif tag == w.rPr:
                    marks = self._styles.marks_of(child, marks)
                elif tag == w.fldChar or tag == w.instrText:
                    fields.read(child)
                    marks |= LINKED if fields.forbid_links and text else 0
                else:
                    text += self._runs.text_of_child(child)
            if not text:
                continue
            if fields.stack:
                marks |= LINKED if fields.forbid_links else 0
                role = role or fields.role
            if run.getparent() is not element:
                for wrapper in run.iterancestors(w.hyperlink, w.fldSimple):
                    instruction = wrapper.get(w.instr, "HYPERLINK")
                    marks |= LINKED if is_link(instruction) else 0
                    role = role or role_of(instruction)
            texts.append(text)
            all_marks.append(_MARK_BYTES[marks] * len(text))
        return "".join(texts), b"".join(all_marks), role

    def _equation_number(self, element: Element) -> str:
        """Word's equation editor keeps "#(1)" inside the equation itself."""
        found = _NUMBER_IN_EQUATION.search("".join(text.text or "" for text in element.iter(f"{self._w.math}t"))[-12:])
        return f"({found[1]})" if found else ""
