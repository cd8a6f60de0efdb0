"""A new document whose base is a Word file."""

import time

from attestary.commands.context import Context
from attestary.commands.documents.access import content_as
from attestary.commands.documents.documents import create_document, rewrite_content
from attestary.commands.files.keeping import keep_file
from attestary.commands.negotiation.incoming import Recorder, remarks_in, tie_offers
from attestary.commands.negotiation.patching import all_accepted, as_it_stands
from attestary.commands.ports.files import Files
from attestary.commands.ports.word_files import OpenWordFile
from attestary.commands.ports.work import Work
from attestary.commands.proofs.imports import ImportOutcome
from attestary.commands.proofs.proofs import record_proof
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.editor_types import Types
from attestary.domain.documents.content.fitting import fitted_to
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.hashes import digest
from attestary.domain.ids import new_id
from attestary.domain.negotiation.editor import EditorText, flow_from
from attestary.domain.negotiation.exchanges import UNTIED, Exchange, Exchanged, TiedFile, WordExchange, label_of
from attestary.domain.negotiation.proposals import as_whole_lines, tracked_changes
from attestary.domain.negotiation.references import known_forms
from attestary.domain.negotiation.text import HIDDEN, Text, near
from attestary.domain.proofs.file_names import title_from
from attestary.domain.proofs.proof import ProofRecord, ProvenFile
from attestary.domain.times import milliseconds_since
from attestary.projections.workspaces.members import membership


def import_as_base(
    context: Context,
    workspace_id: str,
    *,
    filename: str,
    data: bytes,
    types: Types | None,
    open_word_file: OpenWordFile,
    files: Files,
) -> ImportOutcome:
    """The text is the file's with its tracked changes rejected. They become suggestions.

    It is not fitted to the editor's `types`, since the next send would take that for an edit.
    """
    started, doc_id = time.perf_counter(), new_id()
    if workspace_id:
        membership(context.reader, workspace_id, context.caller.account_id, "editor")
    file = open_word_file(data)
    view = file.view(as_it_stands, numbered=True)
    offers = tie_offers(file, view, [as_whole_lines(view, change) for change in tracked_changes(view)], range)
    remarks, labels = remarks_in(view, file.comments(), lambda offset: offset), file.save()[1]
    shown = file.view(all_accepted, numbered=True) if labels else view
    references = known_forms(shown, file.bookmarked(shown))
    warnings = [
        *(f"The file's {kind} stay in it, but are not shown here." for kind in file.unshown()),
        *_hidden_in(view),
    ]
    warnings += ["Some tracked changes have no words. They stay in the file, and have no suggestion."] * any(
        piece.label == UNTIED for piece in (file.view(as_it_stands).revised if labels else ())
    )
    rewrite, title = Rewrite(flow_from(view)), title_from(filename.rpartition(".")[0] or filename)
    rewrite.plan(Body())
    if unshown := fitted_to(types, rewrite.flow).lacked:
        warnings.append(
            f"The editor has no {', '.join(f'`{name}`' for name in unshown)}. They are kept, but not shown."
        )

    with files.staged(data) as source:

        def step(work: Work) -> ImportOutcome:
            create_document(work, workspace_id, title, doc_id)
            keep_file(work, doc_id, source)
            revision = rewrite_content(work, doc_id, rewrite, "import")
            numbers, comments = dict[str, str](), dict[str, int]()
            if offers or remarks:
                body = content_as(work, doc_id, "editor").body()
                recorder = Recorder(work, doc_id, body, EditorText(body.flow, has_notes=bool(view.notes)))
                numbers = {offer.label: label_of(recorder.record(recorder.suggestion_of(offer))) for offer in offers}
                comments = recorder.record_remarks(remarks, {})
            record = ProofRecord(
                action="import:docx",
                input={"filename": filename, "bytes": len(data)},
                output={"tool": "word", "suggestions": len(offers), "comments": len(remarks), "warnings": warnings},
                input_sha256=source.sha256,
                output_sha256=digest(rewrite.html),
                elapsed_ms=milliseconds_since(started),
                file=ProvenFile(id=source.id, name=filename, sha256=source.sha256, size=source.size),
            )
            proof = record_proof(work, doc_id, record)
            base = TiedFile(
                file_id=source.id,
                revision=revision,
                labels=[numbers.get(label, UNTIED) for label in labels],
                comments=comments,
                has_notes=bool(view.notes),
                references=references,
            )
            exchange = Exchange(
                direction="import",
                filename=filename,
                sha256=source.sha256,
                proof_id=proof.id,
                base=base,
                warnings=warnings,
            )
            work.load(WordExchange, doc_id, str(proof.id)).record(Exchanged(exchange))
            return ImportOutcome(title, rewrite.html, proof)

        return context.commit_planned(step)


def _hidden_in(view: Text) -> list[str]:
    hidden = [text for line in view.lines for text, marks in line.spans if marks and HIDDEN in marks and text.strip()]
    return [f"The file has hidden text, which is shown here: {near(' '.join(hidden))}."] if hidden else []
