"""Tracked edits within paragraphs. Only the runs that an edit covers are touched."""

from collections.abc import Iterable, Sequence
from copy import deepcopy

from attestary.commands.ports.word_files import Stamp
from attestary.domain.negotiation.text import Line, Marks, Span
from attestary.infra.docx.markup import Element
from attestary.infra.docx.negotiation.pieces import FieldParts, Piece
from attestary.infra.docx.negotiation.runs import Placed, Runs
from attestary.infra.docx.negotiation.stories import Stories
from attestary.infra.docx.negotiation.viewing import View
from attestary.infra.docx.tracked_changes import Revisions, child_of


class Patcher:
    def __init__(self, stories: Stories, revisions: Revisions, runs: Runs) -> None:
        self._stories, self._revisions, self._runs, self._w = stories, revisions, runs, stories.w

    def delete(self, view: View, start: int, end: int, stamp: Stamp) -> None:
        for line in reversed(view.lines_between(start, end)):
            if start <= line.end < end:
                self.delete_end(line, stamp)
            low, high = max(start, line.start), min(end, line.end)
            if low < high:
                placed = self._runs.cut(view, line, low, high)
                words = [one.piece for one in placed if one.piece.text and low <= one.start and one.end <= high]
                # A picture or a note's mark goes only with the text on both its sides.
                others = [one.piece for one in placed if not one.piece.text and start < one.start < end]
                self.delete_pieces(words + others, [one.piece for one in placed], stamp)

    def delete_end(self, line: Line, stamp: Stamp) -> None:
        """One that ends a section stays, or the pages before it would change their layout."""
        w, paragraph = self._w, line.source[-1]
        if paragraph.find(f"{w.pPr}/{w.sectPr}") is None and paragraph.find(f"{w.pPr}/{w.rPr}/{w.del_}") is None:
            self._revisions.mark_paragraph(paragraph, w.del_, stamp)
            self._stories.touch(paragraph)

    def delete_pieces(self, chosen: Sequence[Piece], among: Sequence[Piece], stamp: Stamp) -> None:
        """A field's code goes with the last of its result, and never without."""
        w, wanted = self._w, set(chosen)
        for parts in {piece.field for piece in chosen if piece.field}:
            code = {piece for piece in parts.pieces if not piece.text and piece in among}
            is_left = any(piece.text and piece in among and piece not in wanted for piece in parts.pieces)
            wanted = wanted - code if is_left or not parts.is_whole else wanted | code
        lasting = (w.commentReference, w.commentRangeStart, w.commentRangeEnd, w.footnoteRef, w.endnoteRef)
        for piece in among:
            is_stray_code = piece.node.tag in (w.fldChar, w.instrText) and piece.field is None
            if piece in wanted and piece.deleted is None and piece.node.tag not in lasting and not is_stray_code:
                self._delete_piece(piece, stamp)

    def insert(self, view: View, replaced: range, spans: Sequence[tuple[Span, Stamp]]) -> None:
        line = view.line_at(replaced.stop)
        placed = self._runs.cut(view, line, replaced.stop)
        is_replacement = bool(replaced) and replaced.stop > line.start
        after, model = (
            self.place_for(placed, line, replaced.stop, is_replacement=is_replacement),
            self._model(view, line, replaced),
        )
        for span, stamp in spans:
            for place, text in enumerate(span.text.split("\n")):
                if place:
                    after = self._split_paragraph(after, stamp)
                if runs := list(self._runs.new_runs(text, model, span.marks)):
                    after.addnext(insertion := self._revisions.new(self._w.ins, stamp))
                    insertion.extend(runs)
                    after = insertion
                self._stories.touch(self._paragraph_of(after))

    def place_for(self, placed: list[Placed], line: Line, offset: int, *, is_replacement: bool = False) -> Element:
        """The element after which new runs go: outside any tracked change, and any field that ends there."""
        w = self._w
        trailing = (
            w.footnoteReference,
            w.endnoteReference,
            w.footnoteRef,
            w.endnoteRef,
            w.commentRangeEnd,
            w.commentReference,
        )
        before = [one for one in placed if one.end < offset or (one.end == offset and one.piece.text)]
        for one in placed[len(before) :]:
            ends_field = before and one.piece.field is not None and one.piece.field is before[-1].piece.field
            if one.piece.text or not (ends_field or one.piece.node.tag in trailing):
                break
            before.append(one)
        if not before:
            return child_of(line.source[0], w.pPr, 0)
        last = before[-1]
        run = self._runs.run_of(last.piece)
        node = last.piece.node if run is None else run
        while (parent := node.getparent()) is not None and parent is not last.paragraph:
            is_at_end = not any(next(one.iter(w.r), None) is not None for one in node.itersiblings())
            if parent.tag in (*self._revisions.tags, w.fldSimple):
                self._runs.split_after(node, next(parent.iterancestors()))
            elif is_replacement or not is_at_end:
                self._unbind(node)
                break
            node = parent
        return node

    def restyle(self, view: View, part: range, *, on: Marks, off: Marks, stamp: Stamp) -> None:
        """A run has one record of its earlier formatting. If there is one already, it stays."""
        w = self._w
        for line in view.lines_between(part.start, part.stop - 1):
            for one in self._runs.cut(view, line, max(part.start, line.start), min(part.stop, line.end)):
                if one.piece.text and one.start in part and (run := self._runs.run_of(one.piece)) is not None:
                    if run.find(f"{w.rPr}/{w.rPrChange}") is None:
                        change = self._revisions.new(w.rPrChange, stamp)
                        change.append(self._runs.properties_before(run))
                        child_of(run, w.rPr, 0).append(change)
                    self._runs.set_marks(run, on=on, off=off, inherited=one.piece.inherited)
                    self._stories.touch(one.paragraph)

    def set_result(self, parts: FieldParts, text: str, stamp: Stamp) -> None:
        """The whole field is replaced, since LibreOffice runs a tracked result together with the old one."""
        w = self._w
        old = [piece for piece in parts.pieces if piece.deleted is None and self._runs.run_of(piece) is not None]
        first = next((piece for piece in old if piece.text), None)
        old = [piece for piece in old if piece.text or piece.node.tag in (w.fldChar, w.instrText)]
        if first is None:
            return
        insertion = self._revisions.new(w.ins, stamp)
        for piece in old:
            if piece is first:
                insertion.extend(self._runs.new_runs(text, first, None))
            elif not piece.text:
                insertion.append(run := self._runs.blank_run(piece))
                run.append(deepcopy(piece.node))
        for piece in old:
            self._delete_piece(piece, stamp)
        deletion = next(old[-1].node.iterancestors(w.del_))
        if (holder := deletion.getparent()) is not None and holder.tag in self._revisions.tags:
            deletion = self._runs.split_after(deletion, next(holder.iterancestors()))
        deletion.addnext(insertion)

    def _model(self, view: View, line: Line, replaced: range) -> Piece | None:
        """New text looks like the first that it replaces, or else like what it follows."""
        first = view.line_at(replaced.start)
        worded = [one for one in self._runs.shown(view, first if first.text else line) if one.piece.text]
        place = replaced.start if replaced else replaced.start - 1
        return next((one.piece for one in worded if one.end > place), worded[-1].piece if worded else None)

    def _delete_piece(self, piece: Piece, stamp: Stamp) -> None:
        w = self._w
        if (run := self._runs.run_of(piece)) is not None:
            self._runs.one_to_a_run(run)
        node = piece.node if run is None else next(piece.node.iterancestors(w.r))
        piece.node.tag = {w.t: w.delText, w.instrText: w.delInstrText}.get(str(piece.node.tag), piece.node.tag)
        deletion, fresh = node.getprevious(), self._revisions.new(w.del_, stamp)
        if deletion is None or deletion.tag != w.del_ or not _is_alike(deletion.items(), fresh.items(), w.id):
            node.addprevious(deletion := fresh)
        deletion.append(node)
        self._unbind(deletion)
        self._stories.touch(self._paragraph_of(deletion))

    def _split_paragraph(self, after: Element, stamp: Stamp) -> Element:
        """The first half gets a new, tracked end. Gives the element after which the second half begins."""
        w, paragraph = self._w, self._paragraph_of(after)
        last, properties = self._runs.split_after(after, paragraph), child_of(paragraph, w.pPr, 0)
        rest, copied = list(last.itersiblings()), self._revisions.plain_copy(properties)
        assert copied is not None
        paragraph.addnext(second := paragraph.makeelement(w.p))
        second.extend([properties, *rest])
        paragraph.insert(0, copied)
        self._revisions.mark_paragraph(paragraph, w.ins, stamp)
        self._stories.touch(paragraph)
        return properties

    def _unbind(self, node: Element) -> None:
        """Word would fill an edited content control again from its data, or go on treating its text as a prompt."""
        w = self._w
        for properties in (found for control in node.iterancestors(w.sdt) for found in control.iterchildren(w.sdtPr)):
            properties[:] = [child for child in properties if child.tag not in (w.dataBinding, w.showingPlcHdr)]

    def _paragraph_of(self, node: Element) -> Element:
        return next(node.iterancestors(self._w.p))


def _is_alike(one: Iterable[tuple[str, str]], other: Iterable[tuple[str, str]], but_for: str) -> bool:
    return {name for name, _ in set(one) ^ set(other)} <= {but_for}
