from functools import partial

from msgspec import Struct

from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.forms import Upload
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Content
from attestary.commands.documents import images as commands
from attestary.commands.ports.work import Work
from attestary.commands.proofs import uploads
from attestary.domain.documents.images import media_type_of
from attestary.domain.hashes import labelled
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.images import ImageRow, document_images

IMAGE = BodyLimit(20 * MEGABYTE, "An image is at most 20 MB.")

_SERVED_WITH = {
    "cache-control": "private, max-age=31536000, immutable",
    "vary": "Authorization, Cookie",
    "content-security-policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'; sandbox",  # For SVG.
}

route = Routes(DOCUMENTS, "Images")


class ImageForm(Struct):
    image: Upload


class DocumentImage(Struct, rename="camel"):
    url: str
    filename: str
    hash: str
    bytes: int
    mime_type: str


class DocumentImages(Struct):
    images: list[DocumentImage]


@route("POST /docs/{id}/images", allow=account_holder, status=201, body_limit=IMAGE)
def upload_image(call: Call, doc_id: str, form: ImageForm) -> DocumentImage:
    """PNG, JPEG, GIF, WebP or SVG, as its bytes show."""
    return call.run(
        lambda context: uploads.upload_image(context, doc_id, form.image.data, files=call.services.files),
        reply=partial(_image_response, call),
    )


@route("GET /docs/{id}/images", allow=account_holder)
def list_images(call: Call, reader: Reader, doc_id: str) -> DocumentImages:
    """The pictures that were uploaded to a document."""
    return DocumentImages([_image_response(call, row) for row in document_images(reader, call.caller, doc_id)])


@route("GET /docs/{id}/images/{filename}", allow=account_holder)
def get_image(call: Call, doc_id: str, filename: str) -> Content:
    """One of a document's pictures."""
    media_type = media_type_of(filename)
    call.headers |= _SERVED_WITH
    return call.run(
        lambda context: commands.download_image(context, doc_id, filename, files=call.services.files),
        reply=lambda data: Content(data, media_type),
    )


@route("DELETE /docs/{id}/images/{filename}", allow=account_holder, status=204)
def delete_image(work: Work, doc_id: str, filename: str) -> None:
    """Deletes one of a document's pictures."""
    media_type_of(filename)
    commands.delete_image(work, doc_id, filename)


def _image_response(call: Call, row: ImageRow) -> DocumentImage:
    url = f"{call.profile.file_prefix}/docs/{row.doc_id}/images/{row.filename}"
    return DocumentImage(
        url=url, filename=row.filename, hash=labelled(row.sha256), bytes=row.size, mime_type=media_type_of(row.filename)
    )
