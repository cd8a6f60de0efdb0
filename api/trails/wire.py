from msgspec import Struct

from attestary.commands.trails.undo import Undone


class Undo(Struct):
    change: str  # Undo this one to redo.
    undone: str
    kept: list[str]


def undo_response(undone: Undone) -> Undo:
    return Undo(change=undone.by, undone=undone.change, kept=undone.kept)
