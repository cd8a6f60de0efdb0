"""Tracked changes as XML: labelling them, making them, and accepting or rejecting them."""

from collections.abc import Iterator
from copy import deepcopy

from lxml import etree

from attestary.commands.ports.word_files import Stamp, Verdicts
from attestary.infra.docx.markup import Dialect, Element, xml_safe

LABEL = "label"  # An attribute that is only on the working copy. A copy of the element inherits it.
_WORD_2010 = "{http://schemas.microsoft.com/office/word/2010/wordml}"


class Revisions:
    def __init__(self, w: Dialect, ids: Iterator[str]) -> None:
        self._w = w
        self._ids = ids
        self.insertions = (w.ins, w.moveTo)
        self.deletions = (w.del_, w.moveFrom)
        self.tags = (*self.insertions, *self.deletions)
        self._marks_of_moves = (w.moveFromRangeStart, w.moveFromRangeEnd, w.moveToRangeStart, w.moveToRangeEnd)
        self._comment_marks = (w.commentRangeStart, w.commentRangeEnd, w.commentReference)

    def within(self, root: Element) -> list[Element]:
        return list(root.iter(*self.tags, self._w.rPrChange))

    def new(self, tag: str, stamp: Stamp) -> Element:
        w = self._w
        attributes = {w.id: next(self._ids), w.author: xml_safe(stamp.author), LABEL: stamp.label}
        return etree.Element(tag, attributes | ({w.date: f"{stamp.time[:19]}Z"} if stamp.time else {}))

    def twin(self, element: Element) -> Element:
        """An empty copy of a wrapper, for its second half. No id may stand twice."""
        twin = element.makeelement(element.tag, element.attrib)
        twin.extend(deepcopy(child) for child in element if str(child.tag).endswith("Pr"))
        self.renew_ids(twin)
        return twin

    def renew_ids(self, copied: Element) -> None:
        w = self._w
        for inner in copied.iter(*self.tags, w.rPrChange, w.pPrChange):
            inner.set(w.id, next(self._ids))
        for control_id in copied.findall(f"{w.sdtPr}/{w.id}"):
            _remove(control_id)
        for name in "paraId", "textId":
            copied.attrib.pop(_WORD_2010 + name, None)

    def plain_copy(self, properties: Element | None) -> Element | None:
        """Of a run's, a paragraph's, a row's or a cell's properties, with no history, section or merge."""
        if properties is None:
            return None
        w, copied = self._w, deepcopy(properties)
        history = (w.rPrChange, w.pPrChange, w.trPrChange, w.tcPrChange, w.numberingChange, w.cellIns, w.cellDel)
        for inner in list(copied.iter(*self.tags, *history, w.cellMerge, w.sectPr, w.vMerge, w.tblHeader)):
            _remove(inner)
        copied.tail = None
        return copied

    def mark_paragraph(self, paragraph: Element, tag: str, stamp: Stamp) -> None:
        """Tracks its end. The schema wants the insertion first, then the deletion, then the formatting."""
        w = self._w
        properties = child_of(paragraph, w.pPr, 0)
        later = [place for place, child in enumerate(properties) if child.tag in (w.sectPr, w.pPrChange)]
        mark = child_of(properties, w.rPr, min(later, default=len(properties)))
        mark.insert(int(tag == w.del_ and mark.find(w.ins) is not None), self.new(tag, stamp))

    def mark_row(self, row: Element, tag: str, stamp: Stamp) -> None:
        w = self._w
        properties = child_of(row, w.trPr, int(row.find(w.tblPrEx) is not None))
        properties.insert(len(properties) - len(properties.findall(w.trPrChange)), self.new(tag, stamp))

    def resolve(self, root: Element, verdicts: Verdicts) -> list[Element] | None:
        """Gives the paragraphs that may have changed, or None if there was nothing to resolve."""
        w = self._w
        decided = [(one, verdict) for one in self.within(root) if (verdict := verdicts(one.get(LABEL, ""))) is not None]
        if not decided:
            return None
        has_moves = any(one.tag in (w.moveFrom, w.moveTo) for one, _ in decided)
        holders = {paragraph for one, _ in decided for paragraph in one.iterancestors(w.p)}
        beside = (next(one.itersiblings(w.p, preceding=back), one) for one in holders for back in (True, False))
        changed = list(root.iter(w.p)) if has_moves else [*holders, *beside]
        ends, rows = list[Element](), list[Element]()
        for revision, is_accepted in decided:
            parent, goes = revision.getparent(), (revision.tag in self.insertions) != is_accepted
            if parent is None:
                continue
            if revision.tag == w.rPrChange:
                self._resolve_format(revision, is_accepted)
            elif parent.tag in (w.rPr, w.trPr, w.numPr):
                if (
                    goes
                    and (owner := next(parent.iterancestors(w.p, w.tr), None)) is not None
                    and parent.tag != w.numPr
                ):
                    (rows if parent.tag == w.trPr else ends).append(owner)
                _remove_with_empty_holders(revision, (w.rPr, w.pPr, w.trPr))
            elif goes:
                self._drop(revision)
            else:
                self._unwrap(revision)
        for row in rows:
            self._drop_row(row)
        for paragraph in reversed(list(dict.fromkeys(ends))):
            self._join_with_next(paragraph)
        if has_moves:
            self._make_moves_plain(root)
        return changed

    def _resolve_format(self, change: Element, is_accepted: bool) -> None:
        properties = change.getparent()
        assert properties is not None
        _remove(change)
        if not is_accepted:
            properties[:] = [*properties.iterchildren(*self.tags), *change.iterfind(f"{self._w.rPr}/*")]

    def _drop(self, revision: Element) -> None:
        """Bookmarks and comments that lay in it stay."""
        w = self._w
        for kept in list(revision.iter(w.bookmarkStart, w.bookmarkEnd, *self._comment_marks)):
            holder = kept.getparent()
            revision.addprevious(holder if holder is not None and holder.tag == w.r else kept)
        _remove_with_empty_holders(revision, (w.hyperlink, w.fldSimple, w.smartTag, *self.insertions))

    def _unwrap(self, revision: Element) -> None:
        w = self._w
        if revision.tag in self.deletions:
            for text in revision.iter(w.delText, w.delInstrText):
                text.tag = w.t if text.tag == w.delText else w.instrText
        for child in list(revision):
            revision.addprevious(child)
        _remove(revision)

    def _drop_row(self, row: Element) -> None:
        table = next(row.iterancestors(self._w.tbl), None)
        _remove(row)
        if table is not None and next(table.iter(self._w.tr), None) is None:
            _remove(table)

    def _join_with_next(self, paragraph: Element) -> None:
        """The joined paragraph looks like the first, unless nothing of that is left."""
        w = self._w
        following = next(paragraph.itersiblings(w.p, w.tbl, w.sdt), None)
        content = [child for child in paragraph if child.tag != w.pPr]
        if all(run.find(w.commentReference) is not None for run in paragraph.iter(w.r)):
            self._drop_paragraph(paragraph, following)
        elif following is not None and following.tag == w.p:
            own, theirs = self.plain_copy(paragraph.find(w.pPr)), following.find(w.pPr)
            end = [] if theirs is None else [child for child in theirs if child.tag in (w.rPr, w.sectPr)]
            properties = paragraph.makeelement(w.pPr) if own is None else own
            if end:
                properties[:] = [*(child for child in properties if child.tag != w.rPr), *end]
            rest = [child for child in following if child.tag != w.pPr]
            paragraph[:] = [*([properties] if len(properties) else []), *content, *rest]
            _remove(following)

    def _drop_paragraph(self, paragraph: Element, following: Element | None) -> None:
        """A bookmark that lay wholly in it goes with it, or references would come to mean the next clause."""
        w, parent = self._w, paragraph.getparent()
        preceding = next(paragraph.itersiblings(w.p, w.tbl, w.sdt, preceding=True), None)
        heir = next((one for one in (following, preceding) if one is not None and one.tag == w.p), None)
        if parent is None or (heir is None and (parent.tag != w.body or following is None)):
            return  # A cell and a note must end with a paragraph.
        starts, ends = ({one.get(w.id) for one in paragraph.iter(tag)} for tag in (w.bookmarkStart, w.bookmarkEnd))
        marks = [one for one in paragraph.iter(w.bookmarkStart, w.bookmarkEnd) if one.get(w.id) not in starts & ends]
        kept = [*marks, *paragraph.iter(w.commentRangeStart, w.commentRangeEnd, w.r)]
        if heir is None:
            if any(one.tag == w.r for one in kept):
                return
            for mark in kept:
                paragraph.addprevious(mark)
        else:
            at = int(heir.find(w.pPr) is not None) if heir is following else len(heir)
            heir[at:at] = kept
        _remove(paragraph)

    def _make_moves_plain(self, root: Element) -> None:
        """Half of a move is no move, so those that are left become an insertion and a deletion."""
        w = self._w
        for mark in list(root.iter(*self._marks_of_moves)):
            _remove(mark)
        for move in list(root.iter(w.moveFrom, w.moveTo)):
            move.tag = w.ins if move.tag == w.moveTo else w.del_
            for text in move.iter(w.t, w.instrText) if move.tag == w.del_ else ():
                text.tag = w.delText if text.tag == w.t else w.delInstrText


def child_of(parent: Element, tag: str, place: int) -> Element:
    """It is made at that place if there is none."""
    if (child := parent.find(tag)) is None:
        parent.insert(place, child := parent.makeelement(tag))
    return child


def _remove(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def _remove_with_empty_holders(element: Element, tags: tuple[str, ...]) -> None:
    parent = element.getparent()
    _remove(element)
    if parent is not None and parent.tag in tags and not len(parent):
        _remove_with_empty_holders(parent, tags)
