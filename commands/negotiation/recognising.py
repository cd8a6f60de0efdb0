"""Finds, in a returned file, what we put in it. A tracked change is ours only if it stands and reads as ours did."""

from attestary.commands.negotiation.incoming import outsider
from attestary.commands.negotiation.patching import NOBODY, accept_patch, as_it_stands, both_sides
from attestary.commands.ports.word_files import WordFile
from attestary.domain.documents.items import Outsider
from attestary.domain.negotiation.comparing import compare
from attestary.domain.negotiation.exchanges import UNTIED, suggestion_in
from attestary.domain.negotiation.proposals import (
    Proposed,
    tracked_changes,
)
from attestary.domain.negotiation.references import results_as_in, target_of
from attestary.domain.negotiation.text import Revised, Text

_REFRESH, _SPILLED_INSERTION, _SPILLED_DELETION = "refresh", "spilled insertion", "spilled deletion"


def drop_refreshed_results(file: WordFile, sent_file: WordFile) -> None:
    """Fields are compared by their codes. So each gets back the result that it has in the editor."""
    if not any(line.fields for line in sent_file.view(as_it_stands).lines):
        return
    view = file.view(both_sides)
    for change in tracked_changes(view):
        worded = [piece for piece in change.pieces if piece.text]
        fields = [view.field_at(piece.start, piece.end) for piece in worded]
        is_replacement = len({piece.kind for piece in worded}) == 2
        if is_replacement and all(fields) and len({target_of(one) for one in fields if one}) == 1:
            for piece in change.pieces:
                file.relabel(piece.source, _REFRESH)
    file.resolve(lambda label: label == _REFRESH or None)
    for one, result in results_as_in(file.view(both_sides), sent_file.view(both_sides)):
        file.set_result(one, result, NOBODY.usual)
    accept_patch(file)


def recognise_ours(file: WordFile, sent_file: WordFile) -> set[Outsider]:
    """Gives each tracked change of ours its label again. Tells under whose names changes were altered."""
    if not sent_file.view(as_it_stands).revised:
        return set()
    sent, returned = sent_file.view(both_sides), file.view(both_sides)
    comparison, by_place = compare(sent, returned, by_letters=True), _by_place(sent.revised)
    for piece in returned.revised:
        offset = comparison.old_offset(piece.start)
        near_by = (offset, offset - 1) if offset is not None and piece.start == piece.end else (offset,)
        alike = (
            one
            for at in near_by
            for one in by_place.get(at, ())
            if (one.kind, one.author) == (piece.kind, piece.author)
        )
        if ours := next(alike, None):
            file.relabel(piece.source, ours.label)
        elif piece.text == "\n" and offset is not None and _is_beside(piece, by_place, offset):
            file.relabel(piece.source, _SPILLED_INSERTION if piece.kind == "inserted" else _SPILLED_DELETION)
    file.resolve({_SPILLED_INSERTION: True, _SPILLED_DELETION: False}.get)
    return _untie_altered(file, sent_file.view(as_it_stands))


def _untie_altered(file: WordFile, sent: Text) -> set[Outsider]:
    view, altered = file.view(as_it_stands), set[Outsider]()
    was, now = _sides(sent, tracked_changes(sent)), _sides(view, changes := tracked_changes(view))
    overwritten = {
        one.label for change in changes for one in change.pieces if one.is_cancelled and one.kind == "inserted"
    }
    for change in changes:
        if suggestion_in(change.label) and (now[change.label] != was[change.label] or change.label in overwritten):
            if change.label not in overwritten and not _is_part_of(now[change.label], was[change.label]):
                altered.update(outsider(piece.author, piece.date) for piece in change.pieces)
            for piece in change.pieces:
                file.relabel(piece.source, UNTIED)
    return altered


def _by_place(pieces: list[Revised]) -> dict[int | None, list[Revised]]:
    places: dict[int | None, list[Revised]] = {}
    for piece in pieces:
        for offset in range(piece.start, max(piece.end, piece.start + 1)):
            places.setdefault(offset, []).append(piece)
    return places


def _is_beside(piece: Revised, by_place: dict[int | None, list[Revised]], offset: int) -> bool:
    """LibreOffice lets one of our changes spill over the end of the paragraph next to it."""
    beside = (one for at in (offset - 1, offset + 1) for one in by_place.get(at, ()))
    return any((one.kind, one.author) == (piece.kind, piece.author) for one in beside)


def _sides(view: Text, changes: list[Proposed]) -> dict[str, tuple[str, str]]:
    """By label: all that its changes take out, and all that they put in."""
    sides: dict[str, tuple[str, str]] = {}
    for change in changes:
        old, new = sides.get(change.label, ("", ""))
        sides[change.label] = old + view.flat[change.start : change.end], new + change.text
    return sides


def _is_part_of(now: tuple[str, str], was: tuple[str, str]) -> bool:
    """As it is when they decide on a deletion and leave its insertion open."""
    return all(one in ("", other) for one, other in zip(now, was, strict=True))
