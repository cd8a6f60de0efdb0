"""Which changes were undone, and which are undos or redos."""

from collections.abc import Sequence
from functools import cache

from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader
from attestary.projections.history.changes import Change


class Undos:
    def __init__(self, reader: Reader, changes: Sequence[Change]) -> None:
        self._header_of = cache(lambda change: reader.entries_of(change)[0].header)
        self._undo_of: dict[str, Header] = {}
        wanted = {one for change in changes for one in change.ids}
        while wanted:
            found = reader.undos_of(wanted)
            self._undo_of |= found
            wanted = {header.change for header in found.values()} - self._undo_of.keys()

    def origin_of(self, header: Header) -> tuple[Header | None, bool]:
        """The change that this one undoes or redoes, and whether it is a redo."""
        origin, is_redo = None, True
        while header.undoes:
            origin = header = self._header_of(header.undoes)
            is_redo = not is_redo
        return origin, origin is not None and is_redo

    def standing_against(self, change: Change) -> tuple[Header | None, bool]:
        """The undo that is in effect, if any, and whether the whole of a run is undone."""
        found = [self._standing_against(one) for one in change.ids]
        return max(filter(None, found), key=lambda header: header.time, default=None), all(found)

    def _standing_against(self, change: str) -> Header | None:
        undo = self._undo_of.get(change)
        while undo and (redo := self._undo_of.get(undo.change)):
            undo = self._undo_of.get(redo.change)
        return undo
