import re

from attestary.domain.documents.items import Deletion, Item, ItemAdded, ItemDeleted, ItemRestored
from attestary.domain.errors import Invalid
from attestary.domain.text_decoding import decode_text

MEDIA_TYPES = {
    "png": "image/png",
    "jpg": "image/jpeg",
    "jpeg": "image/jpeg",
    "gif": "image/gif",
    "webp": "image/webp",
    "svg": "image/svg+xml",
}

_FILENAME = re.compile(rf"[\w-]{{1,100}}\.({'|'.join(MEDIA_TYPES)})", re.ASCII)
_SIGNATURES = {
    "png": re.compile(rb"\x89PNG\r\n\x1a\n"),
    "jpg": re.compile(rb"\xff\xd8\xff"),
    "gif": re.compile(rb"GIF8[79]a"),
    "webp": re.compile(rb"RIFF.{4}WEBP", re.DOTALL),
}
# Before its first tag an SVG may have a declaration, comments and a document type.
_SVG = re.compile(r"(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\])?\s*>)*+<(\w+:)?svg[\s/>]", re.DOTALL)


class ImageAdded(ItemAdded):
    TOPIC = "image.added"
    TEXT = "Added the image {key}"
    file_id: str
    sha256: str
    size: int


class ImageDeleted(ItemDeleted):
    TOPIC = "image.deleted"
    TEXT = "Deleted the image {key}"


class ImageRestored(ItemRestored):
    TOPIC = "image.restored"
    TEXT = "Restored the image {key}"


class Image(Item):
    """Its key is a file name that we made."""

    KIND = "image"
    DELETION = Deletion(ImageDeleted, ImageRestored)


def extension_of(data: bytes) -> str:
    """By the bytes, whatever the sender calls them."""
    for extension, signature in _SIGNATURES.items():
        if signature.match(data):
            return extension
    if _SVG.match(decode_text(data[:16_384]).text):
        return "svg"
    raise Invalid("invalid_image", "The file is not a PNG, JPEG, GIF, WebP or SVG image.")


def media_type_of(filename: str) -> str:
    if not (found := _FILENAME.fullmatch(filename)):
        raise Invalid("invalid_filename", "This is not the file name of an image.")
    return MEDIA_TYPES[found[1]]
