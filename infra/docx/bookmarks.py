"""The bookmarks on which links land."""

from collections.abc import Iterable, Iterator
from itertools import count

from attestary.infra.docx.cutting import CutParagraph
from attestary.infra.docx.markup import Dialect, Element

# Word wants one word of at most 40 characters. The underscore hides it from the Bookmarks dialog.
_PREFIX = "_Link_"


class Bookmarks:
    def __init__(self, stories: Iterable[Element], w: Dialect, ids: Iterator[str]) -> None:
        self._w = w
        self._ids = ids
        self._existing = {mark.get(w.name, "").lower(): mark for root in stories for mark in root.iter(w.bookmarkStart)}

    def place(self, target_id: str, paragraph: CutParagraph, offset: int) -> str:
        """The name of the target's bookmark: the one from an earlier run, if that is still in its paragraph."""
        w = self._w
        for attempt in count(1):
            name = f"{_PREFIX}{target_id}" + (f"_{attempt}" if attempt > 1 else "")
            if (mark := self._existing.get(name.lower())) is None:
                break
            if next(mark.iterancestors(w.p), None) is paragraph.element:
                return name
        # Directly in the paragraph, it survives a rejected insertion or an updated simple field.
        following = paragraph.starting_at(offset)
        while (parent := following.getparent()) is not paragraph.element and parent is not None:
            following = parent
        if offset == 0:
            following = next(child for child in paragraph.element if child.tag != w.pPr)
        mark_id = next(self._ids)
        following.addprevious(following.makeelement(w.bookmarkStart, {w.id: mark_id, w.name: name}))
        following.addprevious(following.makeelement(w.bookmarkEnd, {w.id: mark_id}))
        return name
