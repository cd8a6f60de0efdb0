from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.images import Image, ImageAdded, ImageDeleted, ImageRestored
from attestary.domain.documents.items import missing
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.documents.access import require_document


class ImageRow(Struct, frozen=True):
    doc_id: str
    filename: str
    file_id: str
    sha256: str
    size: int
    deleted_at: str = ""


@read_model(ImageRow, ("doc_id", "deleted_at", "filename"))
def images(rows: Rows[ImageRow], event: ImageAdded | ImageDeleted | ImageRestored) -> None:
    if isinstance(event, ImageAdded):
        rows.put(
            ImageRow(
                doc_id=event.header.trail,
                filename=event.key,
                file_id=event.file_id,
                sha256=event.sha256,
                size=event.size,
            )
        )
    else:
        rows.update(deleted_at=event.header.time if isinstance(event, ImageDeleted) else "")


def image_in(reader: Reader, doc_id: str, filename: str) -> ImageRow:
    row = reader.get(images, Image.stream(doc_id, filename))
    if row is None or row.deleted_at:
        raise missing("image")
    return row


def document_images(reader: Reader, caller: Caller, doc_id: str) -> list[ImageRow]:
    require_document(reader, caller, doc_id, hidden=True)
    return reader.find(images, {"doc_id": doc_id, "deleted_at": ""}, "filename")
