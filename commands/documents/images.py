from attestary.commands.documents.access import document_as
from attestary.commands.files.keeping import keep_file
from attestary.commands.ports.work import Work
from attestary.commands.proofs.proofs import record_proof
from attestary.domain.documents.images import Image, ImageAdded
from attestary.domain.files.stored_file import SealedFile
from attestary.domain.proofs.proof import Deed, ProvenFile
from attestary.domain.times import unix_milliseconds


def image_name(now: str, file: SealedFile, extension: str) -> str:
    return f"{unix_milliseconds(now)}_{file.id.replace('-', '')[:12]}.{extension}"


def upload_image(work: Work, doc_id: str, file: SealedFile, extension: str) -> str:
    """Gives its file name."""
    filename = image_name(work.now, file, extension)
    add_image(work, doc_id, file, filename)
    facts = {"bytes": file.size}, {"filename": filename}
    proven = ProvenFile(file.id, filename, file.sha256, file.size)
    record_proof(work, doc_id, Deed("image:upload", *facts, file.sha256, file.sha256, file=proven), "editor")
    return filename


def add_image(work: Work, doc_id: str, file: SealedFile, filename: str) -> None:
    document_as(work, doc_id, "editor", hidden=True)
    keep_file(work, doc_id, file)
    work.load(Image, doc_id, filename).record(ImageAdded(file.id, file.sha256, file.size))


def delete_image(work: Work, doc_id: str, filename: str) -> None:
    document_as(work, doc_id, "editor", hidden=True)
    work.load(Image, doc_id, filename).existing().delete()
