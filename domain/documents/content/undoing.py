"""Takes edits back one after another. The document is read once, and each undo works only on the part it concerns."""

from typing import NamedTuple

import msgspec
from pycrdt import Array, XmlElement, XmlFragment, XmlText

from attestary.domain.documents.content.excerpts import (
    Excerpt,
    Stretch,
    lineage,
    stands_alone,
    stretch_around,
    text_holding,
)
from attestary.domain.documents.content.flow import LINE, Flow
from attestary.domain.documents.content.layout import Layout
from attestary.domain.documents.content.limits import MOST_CHARACTERS, too_long
from attestary.domain.documents.content.moves import MOVES, Note, note_of
from attestary.domain.documents.content.reverting import reverted
from attestary.domain.documents.content.revisions import Revisions
from attestary.domain.documents.content.schema import FRAGMENT
from attestary.domain.documents.content.writing import unwritable, write_blocks, write_text
from attestary.domain.documents.yjs.replica import merged
from attestary.domain.documents.yjs.updates import XML_ELEMENT, XML_TEXT, Item, Kind


class Undo(NamedTuple):
    stretch: Stretch
    excerpt: Excerpt
    layout: Layout
    wanted: Flow | None  # None if a later edit is in the way.


class Undoing(Revisions):
    """It reaches to the latest revision. Only one thread may use it, and none after it has refused."""

    def is_blocked(self, revision: int, at: int) -> bool:
        """Whether the edits up to `at` are in the way of taking one back."""
        undo = self._undo(revision, at)
        return undo is not None and undo.wanted is None

    def take_back(self, revision: int) -> bytes | None:
        """The update, which must be recorded as the next revision. None if nothing of the edit is left."""
        undo = self._undo(revision, self.revision)
        if undo is None:
            return None
        wanted, present = undo.wanted, undo.layout.flow
        if wanted is None:
            raise Blocked
        if (wanted.chars, wanted.forms) == (present.chars, present.forms):
            return None
        if (growth := len(wanted) - len(present)) > 0 and self.size + growth > MOST_CHARACTERS:
            self._require_room(growth)
        doc = self._replica.doc
        with self._replica.watched() as edits, doc.transaction():
            self._write(undo, wanted)
        self.revision += 1
        self._add(edits)
        written = Layout(Excerpt(self.timeline, undo.stretch, self.revision), self._moves).flow
        if written.chars != wanted.chars:
            raise unwritable()
        with self._replica.watched() as notes:
            if (note := note_of(wanted.ids, written.ids, ())) != Note():
                doc.get(MOVES, type=Array).append(msgspec.json.encode(note).decode())
        self._add(notes)
        self._take_notes(self.timeline.touched(self.revision))
        self.size += sum(map(len, edits + notes))
        return merged(edits + notes)

    def _undo(self, revision: int, at: int) -> Undo | None:
        """None if the edit did not touch the text."""
        timeline = self.timeline
        touched = [item for item in timeline.touched(revision) if item.kind != Kind.DELETED and lineage(timeline, item)]
        if not touched:
            return None
        text = text_holding(timeline, touched)
        return (text and self._undo_in(text, touched, revision, at)) or self._undo_in(None, touched, revision, at)

    def _undo_in(self, text: Item | None, touched: list[Item], revision: int, at: int) -> Undo | None:
        """None if more than this text is concerned."""
        timeline, moves = self.timeline, self._moves.until(at)
        then = stretch_around(timeline, text, touched, revision)
        if not stands_alone(timeline, then, revision):
            return None
        was, became = Excerpt(timeline, then, revision - 1), Excerpt(timeline, then, revision)
        before, after = Layout(was, moves).flow, Layout(became, moves).flow
        moved = self._holders_of(moves.destinations({*before.ids, *after.ids}))
        left = [item for item in (*was.items, *became.items, *moved) if at in timeline.lives[item]]
        if text and any(item.parent != text.id for item in left):
            return None
        now = stretch_around(timeline, text, left or touched, at)
        # With no neighbour left, deleted text goes back to the start, and deleted blocks to the start or the end.
        now = Stretch(text, None if then.first is None else now.first, now.last if text or then.last else None)
        if not stands_alone(timeline, now, at):
            return None
        excerpt = Excerpt(timeline, now, at)
        if not text and not all(map(_is_xml, excerpt.skipped() + excerpt.items)):
            excerpt = Excerpt(timeline, now := Stretch(None), at)  # pycrdt cannot count past such a child.
        layout = Layout(excerpt, moves)
        wanted = reverted(before, after, layout)
        if text and wanted is not None and wanted.chars == LINE:
            return None  # The text itself goes.
        return Undo(now, excerpt, layout, wanted)

    def _holders_of(self, ids: list[int]) -> list[Item]:
        pieces = {self.timeline.piece_at(one) for one in ids}
        return [piece for piece in pieces if piece and piece.kind != Kind.DELETED and lineage(self.timeline, piece)]

    def _write(self, undo: Undo, wanted: Flow) -> None:
        node: XmlFragment | XmlElement | XmlText = self._replica.doc.get(FRAGMENT, type=XmlFragment)
        skipped, text = undo.excerpt.skipped(), undo.stretch.text
        for holder in reversed(lineage(self.timeline, text)) if text else ():
            assert not isinstance(node, XmlText)
            node = node.children[len([*self.timeline.shown_beside(holder, self.revision, backwards=True)])]
        if isinstance(node, XmlText):
            characters = "".join([item.content for item in skipped if item.kind == Kind.STRING])
            embedded = sum([item.length for item in skipped if item.kind not in (Kind.STRING, Kind.FORMAT)])
            write_text(node, undo.layout.flow[1:], wanted[1:], skipped=len(characters.encode()) + embedded)
        else:
            assert isinstance(node, XmlFragment)
            write_blocks(node, undo.layout, wanted, skipped=None if undo.stretch == Stretch(None) else len(skipped))

    def _require_room(self, growth: int) -> None:
        whole = Layout(Excerpt(self.timeline, Stretch(None), self.revision), self._moves)
        if len(whole.flow) + growth > MOST_CHARACTERS:
            raise too_long()


class Blocked(Exception):
    """A later edit changed the same text."""


def _is_xml(item: Item) -> bool:
    return item.kind == Kind.TYPE and item.content[0] in (XML_ELEMENT, XML_TEXT)
