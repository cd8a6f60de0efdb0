from msgspec import Struct

from attestary.domain.documents.images import Image, ImageAdded, ImageDeleted, ImageRestored
from attestary.domain.documents.items import missing
from attestary.domain.log.read_model import Reader, Rows, read_model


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
        rows.put(ImageRow(event.header.trail, event.key, event.file_id, event.sha256, event.size))
    else:
        rows.update(deleted_at=event.header.time if isinstance(event, ImageDeleted) else "")


def image_in(reader: Reader, doc_id: str, filename: str) -> ImageRow:
    row = reader.get(images, Image.stream(doc_id, filename))
    if row is None or row.deleted_at:
        raise missing("image")
    return row
