"""From the XML of a story (the body, the notes, a header or a footer) to paragraphs."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from attestary.domain.linking.paragraphs import (
    BOLD,
    ITALIC,
    LOCKED,
    MERE_LINK,
    OBJECT,
    CitationField,
    Container,
    Paragraph,
    Role,
)
from attestary.infra.docx.controls import Controls, word_citation
from attestary.infra.docx.fields import Field, OpenFields, marks_in, role_of, sequence_labels
from attestary.infra.docx.managers import MANAGED, MENDELEY_TAG, WORD_CITATION, ManagerData
from attestary.infra.docx.markup import FALLBACK, Dialect, Element
from attestary.infra.docx.notes import NoteKey
from attestary.infra.docx.numbering import Numbering
from attestary.infra.docx.runs import Runs
from attestary.infra.docx.section_breaks import is_only_section_break
from attestary.infra.docx.styles import Styles

_MARK_BYTES = [bytes([marks]) for marks in range(256)]
_NUMBER_IN_EQUATION = re.compile(r"(?:#\(?|\s\s\()([\w.]{1,8})\)?\s{0,3}$")


class Found(NamedTuple):
    paragraph: Paragraph
    position: int  # Among all the w:p of its part.
    obstacle: str | None  # What replacing its text would destroy.


class Definitions(NamedTuple):
    """What the stories of a file share."""

    styles: Styles
    numbering: Numbering
    note_numbers: Mapping[NoteKey, int]
    managers: ManagerData


class _Content(NamedTuple):
    text: str
    marks: bytes
    role: Role | None  # That of a field in it.
    citations: tuple[CitationField, ...]


class StoryReader:
    def __init__(self, root: Element, w: Dialect, definitions: Definitions) -> None:
        self._root = root
        self._w = w
        self._styles, self._numbering, self._note_numbers, self._managers = definitions
        self._runs = Runs(w)
        self._fields = OpenFields(w)
        self._controls = Controls(root, w)
        # Word stores each text box twice, and shows the fallback only in versions before 2010.
        self._hidden = {inner for fallback in root.iter(FALLBACK) for inner in fallback.iter(w.p)}
        self._sequences = dict(sequence_labels(root, w, self._hidden))

    def read(self) -> Iterator[Found]:
        root, w = self._root, self._w
        homes: dict[str, Container] = {w.document: "body", w.footnotes: "note", w.endnotes: "note"}
        home = homes.get(str(root.tag), "margin")
        containers = {} if home in ("note", "margin") else self._containers()
        with_picture = {next(one.iterancestors(w.p), None) for one in root.iter(w.drawing, w.pict, w.object)}
        obstacles = self._obstacles_by_paragraph()
        follows_picture = False
        for position, element in enumerate(root.iter(w.p)):
            if element in self._hidden:
                continue
            obstacle = "a field" if self._fields.stack else obstacles.get(element)
            follows_picture = follows_picture or element in with_picture
            if paragraph := self._paragraph(element, containers.get(element, home), follows_picture):
                yield Found(paragraph, position, obstacle)
                follows_picture = follows_picture and (element in with_picture or not paragraph.text.strip())

    def _containers(self) -> dict[Element, Container]:
        root, w = self._root, self._w
        containers: dict[Element, Container] = {cell: "table" for table in root.iter(w.tbl) for cell in table.iter(w.p)}
        return containers | {inner: "box" for box in root.iter(w.txbxContent) for inner in box.iter(w.p)}

    def _obstacles_by_paragraph(self) -> dict[Element | None, str]:
        root, w = self._root, self._w
        obstacles = {
            **dict.fromkeys((w.fldChar, w.fldSimple), "a field"),
            **dict.fromkeys((w.ins, w.del_, w.moveFrom, w.moveTo, w.rPrChange), "a tracked change"),
            **dict.fromkeys((w.footnoteReference, w.endnoteReference), "a note"),
            **dict.fromkeys((w.drawing, w.pict, w.object, w.sym, f"{w.math}oMath"), "a picture, symbol or equation"),
            w.commentRangeStart: "a comment's range",
            w.sdt: "a content control",
        }
        found = {next(link.iterancestors(w.p), None): MERE_LINK for link in root.iter(w.hyperlink)}
        found |= {inner: "a content control" for control in root.iter(w.sdt) for inner in control.iter(w.p)}
        return found | {next(one.iterancestors(w.p), None): obstacles[str(one.tag)] for one in root.iter(*obstacles)}

    def _paragraph(self, element: Element, container: Container, follows_picture: bool) -> Paragraph | None:
        w = self._w
        properties = next(element.iterchildren(w.pPr), None)
        style = self._styles.of_paragraph(properties)
        text, marks, field_role, citations = self._content(element, style.marks & (BOLD | ITALIC))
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
        return Paragraph(
            text=text,
            marks=marks,
            role=field_role if field_role and style.role in ("text", "bibliography") else style.role,
            container=container,
            level=style.level,
            number=number,
            note=self._note_number(element) if container == "note" else 0,
            follows_picture=follows_picture,
            citations=citations,
        )

    def _content(self, element: Element, inherited: int) -> _Content:
        w, fields, controls = self._w, self._fields, self._controls
        texts, all_marks, length = [], [], 0
        role = None
        citations: list[CitationField] = []
        held: dict[Element, list[int]] = {}  # The offsets in each simple field or control that holds a citation.
        for run in self._runs.within(element):
            text = "" if run.tag == w.r else OBJECT
            marks = inherited | LOCKED if run in controls.locked else inherited
            for child in () if text else run:
                tag = child.tag
                if tag == w.t:
                    text += child.text or ""
                elif tag == w.rPr:
                    marks = self._styles.marks_of(child, marks)
                elif tag == w.fldChar or tag == w.instrText:
                    marks |= fields.marks if text else 0
                    if ended := fields.read(child, element, length + len(text)):
                        citations += self._citation_in(ended, run, element, length + len(text))
                else:
                    text += self._runs.text_of_child(child)
            if not text:
                continue
            if fields.stack:
                marks |= fields.marks
                role = role or fields.role
            for wrapper, instruction in (
                self._wrappers(run) if controls.mendeley or run.getparent() is not element else ()
            ):
                marks |= marks_in(instruction)
                role = role or role_of(instruction)
                if MANAGED.match(instruction):
                    held.setdefault(wrapper, []).extend((length, length + len(text)))
            texts.append(text)
            all_marks.append(_MARK_BYTES[marks] * len(text))
            length += len(text)
        citations += (self._held_citation(holder, offsets) for holder, offsets in held.items())
        return _Content("".join(texts), b"".join(all_marks), role, tuple(sorted(citations)))

    def _wrappers(self, run: Element) -> Iterator[tuple[Element, str]]:
        """What stands for a field around the run, with its instruction."""
        w = self._w
        yield from ((one, one.get(w.instr, "HYPERLINK")) for one in run.iterancestors(w.hyperlink, w.fldSimple))
        if (tag := self._controls.mendeley.get(run)) is not None:
            yield tag, MENDELEY_TAG

    def _held_citation(self, holder: Element, offsets: list[int]) -> CitationField:
        instruction = holder.get(self._w.instr) or holder.get(self._w.val, "")
        works = self._managers.works_of(instruction)
        return CitationField(offsets[0], offsets[-1], works, takes_one_link=bool(WORD_CITATION.match(instruction)))

    def _citation_in(self, ended: Field, run: Element, paragraph: Element, end: int) -> Iterator[CitationField]:
        if ended.result_at and ended.result_at[0] is paragraph and MANAGED.match(ended.opening):
            works = self._managers.works_of("".join(ended.pieces), ended.attached)
            takes_one_link = word_citation(run, self._w) is not None and run not in self._controls.locked
            yield CitationField(ended.result_at[1], end, works, takes_one_link)

    def _note_number(self, element: Element) -> int:
        note = next(element.iterancestors(self._w.footnote, self._w.endnote), element)
        return self._note_numbers.get((str(note.tag), note.get(self._w.id)), 0)

    def _equation_number(self, element: Element) -> str:
        """Word's equation editor keeps "#(1)" inside the equation itself."""
        found = _NUMBER_IN_EQUATION.search("".join(text.text or "" for text in element.iter(f"{self._w.math}t"))[-12:])
        return f"({found[1]})" if found else ""
