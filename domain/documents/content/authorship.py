"""Which revision wrote each character. Text that an edit only moved, or an undo put back, keeps its writer."""

from bisect import bisect_right, insort
from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.documents.content.events import ContentEdited
from attestary.domain.documents.content.layout import Layout
from attestary.domain.documents.yjs.updates import Item, Kind, Update, decode_update

SHORTEST_MOVE = 4  # In UTF-16 units. Fewer may well be typed over their like by chance.


class _Piece(NamedTuple):
    id: int
    length: int
    revision: int
    units: bytes  # UTF-16, as ids count it. Empty for what is no text.


class Authorship:
    def __init__(self) -> None:
        self._pieces: list[_Piece] = []
        self._deleted_by: dict[str, list[range]] = {}

    def add(self, edit: ContentEdited) -> None:
        """Edits come in their order. A client may repeat what it was sent, and the first to bring a thing wrote it."""
        header, update = edit.header, decode_update(edit.update)
        self._deleted_by.setdefault(header.change, []).extend(update.deleted)
        taken = self._taken_up(edit, update)
        text = b"".join(piece.units for piece in taken)
        for item in update.items:
            units = item.content.encode("utf-16-le", "surrogatepass") if item.kind == Kind.STRING else b""
            is_long_enough = bool(header.undoes) or item.length >= SHORTEST_MOVE
            at = text.find(units) if units and is_long_enough else -1
            own = [_Piece(item.id, item.length, header.version, units)]
            for piece in own if at < 0 or at % 2 else _inherited(item, taken, at // 2):
                self._remember(piece)

    def revisions(self, layout: Layout) -> Iterator[int]:
        """For each token of the layout."""
        origins = layout.moves.origins()
        piece = _Piece(0, 0, 0, b"")
        for token in layout.flow.ids:
            first = origins(token)
            if not piece.id <= first < piece.id + piece.length:
                piece = self._piece_at(first) or self._piece_at(token) or piece
            yield piece.revision

    def _taken_up(self, edit: ContentEdited, update: Update) -> list[_Piece]:
        """Deleted text that this edit may be writing anew. An editor does that to split or join paragraphs."""
        if edit.header.undoes:
            runs = self._deleted_by.get(edit.header.undoes, [])
        else:
            runs = update.deleted if edit.cause == "typing" else []
        return [piece for run in runs for piece in self._pieces_in(run) if piece.units]

    def _remember(self, piece: _Piece) -> None:
        end = piece.id + piece.length
        start = piece.id
        for known in self._pieces_in(range(piece.id, end)):
            if start < known.id:
                insort(self._pieces, _part(piece, start, known.id))
            start = known.id + known.length
        if start < end:
            insort(self._pieces, _part(piece, start, end))

    def _piece_at(self, token: int) -> _Piece | None:
        at = bisect_right(self._pieces, token, key=lambda piece: piece.id)
        return self._pieces[at - 1] if at and token < self._pieces[at - 1].id + self._pieces[at - 1].length else None

    def _pieces_in(self, ids: range) -> list[_Piece]:
        first, last = (bisect_right(self._pieces, edge, key=lambda piece: piece.id) for edge in (ids.start, ids.stop))
        near = (_part(piece, ids.start, ids.stop) for piece in self._pieces[max(0, first - 1) : last])
        return [piece for piece in near if piece.length > 0]


def _part(piece: _Piece, start: int, end: int) -> _Piece:
    low, high = max(0, start - piece.id), min(piece.length, end - piece.id)
    return _Piece(piece.id + low, high - low, piece.revision, piece.units[2 * low : 2 * high])


def _inherited(item: Item, taken: list[_Piece], at: int) -> Iterator[_Piece]:
    """The item repeats the taken text from `at` on."""
    new_id = item.id - at
    for piece in taken:
        part = _part(piece._replace(id=new_id), item.id, item.id + item.length)
        if part.length > 0:
            yield part
        new_id += piece.length
