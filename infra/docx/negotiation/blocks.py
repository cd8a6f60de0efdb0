"""Whole paragraphs, rows and tables, put in or taken out as tracked changes."""

from collections.abc import Callable, Sequence

from lxml import etree

from attestary.commands.ports.word_files import Stamp
from attestary.domain.negotiation.text import Block, Line, Part, Row, Table, lines_in
from attestary.infra.docx.markup import Element
from attestary.infra.docx.negotiation.patching import Patcher
from attestary.infra.docx.negotiation.runs import Runs
from attestary.infra.docx.negotiation.stories import Stories
from attestary.infra.docx.tracked_changes import Revisions

TEXT_WIDTH = 9000  # In twentieths of a point.


class BlockPatcher:
    def __init__(self, stories: Stories, revisions: Revisions, runs: Runs, patcher: Patcher) -> None:
        self._stories, self._revisions, self._runs, self._patcher = stories, revisions, runs, patcher
        self._w = stories.w

    def delete(self, parts: Sequence[Part], stamp: Stamp) -> None:
        for part in parts:
            if isinstance(part, Line):
                pieces = [piece for paragraph in part.source for piece in self._stories.pieces_of(paragraph)]
                self._patcher.delete_pieces(pieces, pieces, stamp)
                self._patcher.delete_end(part, stamp)
            elif isinstance(part, Table):
                self.delete(part.rows, stamp)
            else:
                if part.source.tag == self._w.tr:
                    self._revisions.mark_row(part.source, self._w.del_, stamp)
                else:
                    self._delete_marks_of(part.source, stamp)
                self.delete([block for cell in part.cells for block in cell], stamp)

    def insert(
        self,
        parts: Sequence[Part],
        beside: Part,
        *,
        is_after: bool,
        model: Callable[[Line], Line],
        stamp: Callable[[Part], Stamp],
    ) -> None:
        place = beside.source[-1 if is_after else 0] if isinstance(beside, Line) else beside.source
        new = [
            self._row(part, beside if isinstance(beside, Row) else None, stamp)
            if isinstance(part, Row)
            else self._block(part, model, stamp)
            for part in parts
        ]
        for element in reversed(new) if is_after else new:
            (place.addnext if is_after else place.addprevious)(element)
        self._stories.touch(place)

    def _delete_marks_of(self, note: Element, stamp: Stamp) -> None:
        w, stories = self._w, self._stories
        for mark in [
            one for one in stories.body.iter(w.footnoteReference, w.endnoteReference) if stories.note_of(one) is note
        ]:
            pieces = [piece for piece in stories.pieces_of(next(mark.iterancestors(w.p))) if piece.node is mark]
            self._patcher.delete_pieces(pieces, pieces, stamp)

    def _block(self, block: Block, model: Callable[[Line], Line | None], stamp: Callable[[Part], Stamp]) -> Element:
        if isinstance(block, Line):
            return self._paragraph(block, model(block), stamp(block))
        w, columns = self._w, max(len(row.cells) for row in block.rows)
        table = self._stories.body.makeelement(w.tbl)
        properties = etree.SubElement(table, w.tblPr)
        etree.SubElement(properties, w.tblW, {w.w: "5000", w.type: "pct"})
        borders = etree.SubElement(properties, w.tblBorders)
        for side in w.top, w.left, w.bottom, w.right, w.insideH, w.insideV:
            etree.SubElement(borders, side, {w.val: "single", w.sz: "4"})
        grid = etree.SubElement(table, w.tblGrid)
        grid.extend(grid.makeelement(w.gridCol, {w.w: str(TEXT_WIDTH // columns)}) for _ in range(columns))
        table.extend(self._row(row, None, stamp) for row in block.rows)
        return table

    def _row(self, row: Row, model: Row | None, stamp: Callable[[Part], Stamp]) -> Element:
        """It takes the look of its neighbour, cell by cell, if that has as many."""
        w, element = self._w, self._stories.body.makeelement(self._w.tr)
        models = model.cells if model and len(model.cells) == len(row.cells) else []
        if model and models:
            self._append_copy(element, model.source.find(w.trPr))
        self._revisions.mark_row(element, w.ins, stamp(row))
        for place, blocks in enumerate(row.cells):
            cell, like = etree.SubElement(element, w.tc), next(lines_in(models[place]), None) if models else None
            if like and like.source:
                self._append_copy(cell, next(like.source[0].iterancestors(w.tc)).find(w.tcPr))
            cell.extend(self._block(block, lambda _, like=like: like, stamp) for block in blocks)  # type: ignore[misc]
            if cell[-1].tag != w.p:
                etree.SubElement(cell, w.p)
        return element

    def _paragraph(self, line: Line, model: Line | None, stamp: Stamp) -> Element:
        w, paragraph = self._w, self._stories.body.makeelement(self._w.p)
        sources = model.source if model else []
        worded = [(piece, source) for source in sources for piece in self._stories.pieces_of(source) if piece.text]
        if sources:
            self._append_copy(paragraph, (worded[0][1] if worded else sources[-1]).find(w.pPr))
        self._revisions.mark_paragraph(paragraph, w.ins, stamp)
        if line.text:
            paragraph.append(insertion := self._revisions.new(w.ins, stamp))
            for text, marks in line.spans:
                alike = [piece for piece, _ in worded if piece.marks == marks] or [piece for piece, _ in worded]
                like = max(alike, key=lambda piece: len(piece.text), default=None)
                insertion.extend(self._runs.new_runs(text, like, marks))
        return paragraph

    def _append_copy(self, parent: Element, properties: Element | None) -> None:
        if (copied := self._revisions.plain_copy(properties)) is not None:
            parent.append(copied)
