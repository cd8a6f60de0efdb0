"""Cross-references to notes: "supra note 4", "(n 4)", "wie Anm. 4"."""

import re
from collections.abc import Iterator, Sequence

from attestary.domain.linking.crossrefs.anchors import Anchor
from attestary.domain.linking.crossrefs.names import Name
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage

_NUMBERS = r"(?P<numbers>\d{1,4}(?:(?:-|, | and | & )\d{1,4}(?! [A-Z])(?!\d))*)"
_POINTER = re.compile(
    r"(?i)(?:(?P<back>\bsupra|\bwie|\babove),? |(?P<on>\binfra|\bbelow),? |\bsee |\((?=n\.? \d)"
    r"|\b(?=notes? \d+ (?:ab|bel)))"
    rf"(?:(?:foot|end)?note(?P<plural>s)?|anm\.|f?n\.?) {_NUMBERS}(?! (?:of|in|to) )"
)
_ALSO_A_COUNT = re.compile(r"(?i)see note|\(n")  # Outside notes, these may be a table's note or a sample's size.


def find_note_references(passages: Sequence[Passage]) -> tuple[list[Anchor], list[Mention]]:
    """Only the notes that something points at become targets."""
    notes: dict[int, list[Passage]] = {}
    previous = 0
    for passage in passages:
        if passage.source.note and passage.source.note != previous:
            notes.setdefault(passage.source.note, []).append(passage)
        previous = passage.source.note
    anchors: dict[int, Anchor] = {}
    mentions = []
    for passage, found, number in _pointers(passages) if notes else ():
        wanted, own = int(number[0]), passage.source.note
        verdict = Verdict.unmatched(f"The manuscript has no note {wanted}.")
        if alike := notes.get(wanted):
            # A footnote and an endnote may have one number. A pointer means one of its own kind.
            note = min(alike, key=lambda one: abs(one.index - passage.index))
            place, target_id = Place(note.index, 0, 0), f"note{wanted}" + "e" * alike.index(note)
            anchors[note.index] = Anchor("note", (Name("Note", number[0]),), place, True, id=target_id)
            verdict = Verdict.ready(target_id)
            if own and ((found["back"] and wanted >= own) or (found["on"] and wanted <= own)):
                where = "before" if found["back"] else "after"
                verdict = Verdict.doubtful([target_id], f"Note {wanted} does not come {where} note {own}.")
        mentions.append(Mention(Place(passage.index, *number.span()), "note", verdict))
    return [anchors[index] for index in sorted(anchors)], mentions


def _pointers(passages: Sequence[Passage]) -> Iterator[tuple[Passage, re.Match[str], re.Match[str]]]:
    for passage in passages:
        for found in _POINTER.finditer(passage.baseline):
            if passage.source.container == "note" or not _ALSO_A_COUNT.match(found[0]):
                numbers = list(re.compile(r"\d+").finditer(passage.baseline, *found.span("numbers")))
                yield from ((passage, found, number) for number in (numbers if found["plural"] else numbers[:1]))
