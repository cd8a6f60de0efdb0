from attestary.commands.documents.access import document_as
from attestary.commands.files.keeping import keep_file
from attestary.commands.ports.work import Work
from attestary.domain.documents.images import Image, ImageAdded
from attestary.domain.documents.times import unix_milliseconds
from attestary.domain.files.stored_file import SealedFile


def add_image(work: Work, doc_id: str, file: SealedFile, extension: str) -> str:
    """Gives its file name."""
    document_as(work, doc_id, "editor", hidden=True)
    filename = f"{unix_milliseconds(work.now)}_{file.id.replace('-', '')[:12]}.{extension}"
    keep_file(work, doc_id, file)
    work.load(Image, doc_id, filename).record(ImageAdded(file.id, file.sha256, file.size))
    return filename


def delete_image(work: Work, doc_id: str, filename: str) -> None:
    document_as(work, doc_id, "editor", hidden=True)
    work.load(Image, doc_id, filename).existing().delete()
