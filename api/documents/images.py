from msgspec import Struct

from attestary.api.documents.wire import read_as
from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.forms import Upload
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Content
from attestary.commands.documents import images as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.images import extension_of, media_type_of
from attestary.domain.hashes import labelled
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import Access
from attestary.projections.documents.images import ImageRow, image_in, images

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
    extension = read_as(call, doc_id, "editor", lambda _: extension_of(form.image.data), hidden=True)
    with call.services.files.staged(form.image.data) as file:
        return call.commit(
            lambda work: _worded(image_in(work, doc_id, commands.upload_image(work, doc_id, file, extension)))
        )


@route("GET /docs/{id}/images", allow=account_holder)
def list_images(reader: Reader, caller: Caller, doc_id: str) -> DocumentImages:
    Access(reader, caller.account_id).require(doc_id, hidden=True)
    return DocumentImages(
        [_worded(row) for row in reader.find(images, {"doc_id": doc_id, "deleted_at": ""}, "filename")]
    )


@route("GET /docs/{id}/images/{filename}", allow=account_holder)
def get_image(call: Call, doc_id: str, filename: str) -> Content:
    media_type = media_type_of(filename)
    row = read_as(call, doc_id, "viewer", lambda reader: image_in(reader, doc_id, filename), hidden=True)
    call.headers |= _SERVED_WITH
    return Content(call.services.files.read(doc_id, row.file_id), media_type)


@route("DELETE /docs/{id}/images/{filename}", allow=account_holder, status=204)
def delete_image(work: Work, doc_id: str, filename: str) -> None:
    media_type_of(filename)
    commands.delete_image(work, doc_id, filename)


def _worded(row: ImageRow) -> DocumentImage:
    url = f"/docs/{row.doc_id}/images/{row.filename}"
    return DocumentImage(url, row.filename, labelled(row.sha256), row.size, media_type_of(row.filename))
