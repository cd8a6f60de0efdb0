"""Keeps what an editor drops because it cannot show it.

y-prosemirror deletes from the shared document each element that its schema lacks, and each text that has a mark which
it lacks. It does so as it draws them, innermost first, in an update for each. It repeats these deletions whenever it
connects. We take them out of its updates, so the rest of its typing is stored as usual.
"""

from collections.abc import Callable, Collection
from math import inf

from attestary.domain.documents.content.editor_types import STARTER_KIT, Types
from attestary.domain.documents.content.outline import Node, Outline, Part, PartIndex, parts_of
from attestary.domain.documents.yjs.updates import CLOCKS, XML_ELEMENT, Item, Kind, Update, decode_clocks

SETTLING_SECONDS = 10  # An editor may be attached to its document a while after that has arrived.

_MADE_OF_PARTS = {"table", "tableRow", "taskList"}  # Whoever lacks one of these drops its parts first.


def is_blank_paragraph(items: list[Item]) -> bool:
    """Tiptap 3 adds one to a document that ends in anything else, as soon as it is opened."""
    return [item.content for item in items if item.kind != Kind.VALUES] == [(XML_ELEMENT, "paragraph")]


class EditorView:
    """What one connected editor can show.

    If it named no types, a drop can look just like a person's deletion of a picture. It is then taken for a drop
    while the editor may still be drawing what we sent: until it has answered us, and typed or rested.
    """

    def __init__(self, types: Types | None) -> None:
        self._is_named = types is not None
        self._shown = set(types or STARTER_KIT)
        self._dropped: set[int] = set()
        self._clocks: dict[int, int] = {}
        self._unanswered = 0
        self._settles_at = inf

    def hidden_marks(self, parts: Collection[Part]) -> list[range]:
        """An editor that named its types is sent these as deleted, so it shows their text plain."""
        lacked = (part for part in parts if self._is_named and part.is_mark and part.type not in self._shown)
        return [range(part.id, part.id + 1) for part in lacked]

    def lacks_any(self, types: Collection[str]) -> bool:
        """For all that we know."""
        return not self._shown.issuperset(types)

    def may_be_drawing(self, now: float) -> bool:
        return self._unanswered > 0 or now < self._settles_at

    def note_asked(self) -> None:
        """We sent a state vector. It answers after it has drawn all that came before."""
        self._unanswered += 1

    def note_answered(self, now: float) -> None:
        self._unanswered = max(0, self._unanswered - 1)
        self._settles_at = now + SETTLING_SECONDS

    def note_known(self, state_vector: bytes) -> None:
        self._clocks = decode_clocks(state_vector)

    def spared(
        self, update: Update, index: PartIndex, outline: Callable[[], Outline], *, is_whole: bool, now: float
    ) -> list[range]:
        """Those of an update's deletions that are not to be stored. A whole one has all that the editor ever made."""
        parts, spared = index.among(update.deleted), []
        is_typing = bool(update.items) and not is_whole
        is_suspect = any(part.is_mark or part.type not in self._shown for part in parts)
        if (self._dropped and parts) or (is_suspect and (self._is_named or not is_typing)):
            deleted = set(outline().among(update.deleted))
            if self._is_named:
                drops = [node for node in deleted if not node.is_text and self.lacks_any(node.types)]
            elif is_whole:
                drops = self._past_drops(deleted, outline())
            else:
                drops = [] if is_typing else self._fresh_drops(deleted, outline(), now)
            if not is_typing:
                drops += [node for node in deleted if _is_torn_out(node, deleted)]
            if drops:
                self._dropped.update(node.id for node in drops)
                self._settles_at = now + SETTLING_SECONDS
            spared = [run for node in deleted if _is_unseen(node, self._dropped) for run in node.ids()]
        if is_typing:
            self._shown.update(part.type for part in parts_of(update.items))
            self._settles_at = now
        return spared + self.hidden_marks(parts)

    def _fresh_drops(self, deleted: set[Node], outline: Outline, now: float) -> list[Node]:
        if not self.may_be_drawing(now):
            return []
        outermost = [node for node in deleted if node.parent not in deleted]
        if len(outermost) != 1:  # They come from a person, or from a copy that the browser kept.
            drops = self._past_drops(deleted, outline)
            ids = self._dropped.union(node.id for node in drops)
            return drops if all(_is_unseen(node, ids) for node in outermost) else []
        [node] = outermost
        has_parts_left = node.types & _MADE_OF_PARTS and not _is_unseen(node, self._dropped)
        return [node] if self.lacks_any(node.types) and not has_parts_left else []

    def _past_drops(self, deleted: set[Node], outline: Outline) -> list[Node]:
        """It lacks an element if it has deleted all that it knew of, and a mark if it took a text out of its block."""
        kept = (node for node in outline.nodes if node not in deleted and not node.is_text and self._knows(node))
        gone = (node for node in deleted if not (node.is_text and node.parent in deleted))
        lacked = {name for node in gone for name in node.types}.difference(self._shown, *(one.types for one in kept))
        return [node for node in deleted if node.types & lacked]

    def _knows(self, node: Node) -> bool:
        return node.id % CLOCKS < self._clocks.get(node.id // CLOCKS, 0)


def _is_unseen(node: Node, dropped: set[int]) -> bool:
    """It was dropped, or holds only what was, and so looks empty."""
    return node.id in dropped or (bool(node.children) and all(_is_unseen(child, dropped) for child in node.children))


def _is_torn_out(node: Node, deleted: set[Node]) -> bool:
    """A block's only text, with marks. When a person empties a block, its text is emptied, and stays."""
    is_only_child = node.parent is not None and node.parent not in deleted and len(node.parent.children) == 1
    return node.is_text and bool(node.types) and is_only_child
