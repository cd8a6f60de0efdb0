from attestary.commands.context import Context
from attestary.commands.documents.access import document_as
from attestary.commands.files.keeping import keep_file
from attestary.commands.ports.files import Files
from attestary.commands.ports.work import Work
from attestary.domain.documents.images import Image, ImageAdded
from attestary.domain.files.stored_file import SealedFile
from attestary.domain.times import unix_milliseconds
from attestary.projections.documents.access import require_document
from attestary.projections.documents.images import image_in


def image_name(now: str, file: SealedFile, extension: str) -> str:
    return f"{unix_milliseconds(now)}_{file.id.replace('-', '')[:12]}.{extension}"


def add_image(work: Work, doc_id: str, file: SealedFile, filename: str) -> None:
    document_as(work, doc_id, "editor", hidden=True)
    keep_file(work, doc_id, file)
    work.load(Image, doc_id, filename).record(ImageAdded(file.id, file.sha256, file.size))


def delete_image(work: Work, doc_id: str, filename: str) -> None:
    document_as(work, doc_id, "editor", hidden=True)
    work.load(Image, doc_id, filename).existing().delete()


def download_image(context: Context, doc_id: str, filename: str, *, files: Files) -> bytes:
    require_document(context.reader, context.caller, doc_id, hidden=True)
    return files.read(doc_id, image_in(context.reader, doc_id, filename).file_id)
