"""The numbers that Word shows for footnotes and endnotes."""

from attestary.infra.docx.markup import Dialect, Element, whole_number

NoteKey = tuple[str, str | None]  # The tag and the id of a note.


def note_numbers(document: Element, w: Dialect) -> dict[NoteKey, int]:
    """Notes that begin again in each section or on each page get none."""
    numbers: dict[NoteKey, int] = {}
    for note, mark, rules in (
        (w.footnote, w.footnoteReference, w.footnotePr),
        (w.endnote, w.endnoteReference, w.endnotePr),
    ):
        stated = list(document.iter(rules))
        if any(w.value(one, w.numRestart) in ("eachSect", "eachPage") for one in stated):
            continue
        start = whole_number(w.value(stated[0], w.numStart), 1) if stated else 1
        counted = (one for one in document.iter(mark) if one.get(w.customMarkFollows) not in ("1", "true"))
        ids = dict.fromkeys(one.get(w.id) for one in counted)
        numbers |= {(note, note_id): number for number, note_id in enumerate(ids, start)}
    return numbers
