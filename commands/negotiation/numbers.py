"""The numbers that Word would give the clauses and notes of the present text."""

from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.files.reading import intact_bytes
from attestary.commands.negotiation.outgoing import Outgoing
from attestary.commands.negotiation.patching import NOBODY, as_it_stands
from attestary.commands.negotiation.sending import WordPorts
from attestary.domain.documents.content.content import body_of
from attestary.domain.negotiation.comparing import compare
from attestary.domain.negotiation.editor import EditorText
from attestary.projections.documents.access import require_document
from attestary.projections.negotiation.exchanges import base_among, exchanges_of


class Shown(NamedTuple):
    position: int  # In UTF-16 units of the text.
    label: str


class Numbers(NamedTuple):
    revision: int
    clauses: list[Shown]
    note_marks: list[Shown]


def present_numbers(context: Context, doc_id: str, *, ports: WordPorts) -> Numbers:
    reader = context.reader
    require_document(reader, context.caller, doc_id, hidden=True)
    body, base = body_of(reader, doc_id), base_among(exchanges_of(reader, doc_id))
    if base is None:
        return Numbers(body.revision, [], [])
    outgoing = Outgoing(ports.open_word_file(intact_bytes(ports.files, doc_id, base.file_id), base.labels), base)
    editor = EditorText(body.flow, has_notes=base.has_notes)
    outgoing.settle_suggestions(reader, doc_id, body)
    outgoing.make_it_say(compare(outgoing.view(), editor), NOBODY)
    comparison = compare(editor, outgoing.file.view(as_it_stands, numbered=True))

    def placed(labels: list[tuple[int, str]]) -> list[Shown]:
        found = ((comparison.old_offset(offset), label) for offset, label in labels if label)
        return sorted(Shown(editor.units_at(offset), label) for offset, label in found if offset is not None)

    lines = comparison.new.lines
    return Numbers(
        revision=body.revision,
        clauses=placed([(line.start, line.number) for line in lines]),
        note_marks=placed([(line.start + offset, label) for line in lines for offset, label in line.note_marks]),
    )
