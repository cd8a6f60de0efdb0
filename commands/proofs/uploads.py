from attestary.commands.context import Context
from attestary.commands.documents.images import add_image, image_name
from attestary.commands.ports.files import Files
from attestary.commands.ports.work import Work
from attestary.commands.proofs.proofs import record_proof
from attestary.domain.documents.images import extension_of
from attestary.domain.proofs.proof import ProofRecord, ProvenFile
from attestary.projections.documents.access import require_document
from attestary.projections.documents.images import ImageRow, image_in


def upload_image(context: Context, doc_id: str, data: bytes, *, files: Files) -> ImageRow:
    """Adds a picture to a document, with a proof of its bytes."""
    require_document(context.reader, context.caller, doc_id, "editor", hidden=True)
    extension = extension_of(data)
    with files.staged(data) as file:

        def step(work: Work) -> ImageRow:
            filename = image_name(work.now, file, extension)
            add_image(work, doc_id, file, filename)
            record = ProofRecord(
                action="image:upload",
                input={"bytes": file.size},
                output={"filename": filename},
                input_sha256=file.sha256,
                output_sha256=file.sha256,
                file=ProvenFile(id=file.id, name=filename, sha256=file.sha256, size=file.size),
            )
            record_proof(work, doc_id, record)
            return image_in(work, doc_id, filename)

        return context.commit(step)
