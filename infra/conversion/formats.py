"""What kind of file this is. Its content decides, as names are often wrong."""

import re
from pathlib import PurePosixPath

from attestary.commands.ports.conversion import MAX_IMPORT_BYTES
from attestary.domain.errors import Malformed
from attestary.infra.docx.archive import Archive
from attestary.infra.docx.markup import refuse_entities

IMAGES = ("jpg", "png", "gif", "bmp", "tiff", "webp")
TEXTS = ("html", "md", "txt", "csv")
FORMATS = ("docx", "doc", "odt", "rtf", "pdf", "pptx", "ppt", "odp", "xlsx", "xls", "ods", *TEXTS, *IMAGES)

_ALIASES = {"htm": "html", "xhtml": "html", "markdown": "md", "text": "txt", "tsv": "csv", "jpeg": "jpg", "tif": "tiff"}
_SIGNATURES = {
    "jpg": rb"\xff\xd8\xff",
    "png": rb"\x89PNG",
    "gif": rb"GIF8[79]a",
    "bmp": rb"BM.{4}\0{4}",
    "tiff": rb"II[*+]\0|MM\0[*+]",
    "webp": rb"RIFF.{4}WEBP",
    "rtf": rb"(?:\xef\xbb\xbf)?\s*\{\\rtf",
    "zip": rb"PK\x03\x04",
    "compound": rb"\xd0\xcf\x11\xe0",
    "pdf": rb"\W{0,1024}%PDF-",
}
_STREAMS = {"ppt": "PowerPoint Document", "doc": "WordDocument", "xls": "Workbook"}
_FOLDERS = {"word": "docx", "ppt": "pptx", "xl": "xlsx"}
_OPEN_DOCUMENTS = {b"text": "odt", b"presentation": "odp", b"spreadsheet": "ods"}
_HTML = re.compile(rb"(?i)<(?:!doctype html|html|body|table|p|h1|div)[\s>]")


def format_of(data: bytes, filename: str) -> str:
    if not data:
        raise Malformed("empty_file", "The file is empty.")
    extension = PurePosixPath(filename.strip()).suffix[1:].lower()
    named = _ALIASES.get(extension, extension)
    found = next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, data, re.DOTALL)), None)
    if found == "zip":
        return _zipped(data)
    if found == "compound":
        return _compound(data, named)
    if found or named in TEXTS or (named == "pdf" and b"%PDF-" in data[:1024]):
        return found or named
    if named and named not in FORMATS:
        raise _unsupported(f".{extension[:20]} files")
    # Web applications often serve HTML as .doc or .xls.
    if named in ("", "doc", "xls") and _HTML.search(data[:4096].replace(b"\0", b"")):
        return "html"
    if named:
        raise Malformed("damaged_file", f"The file is named .{extension}, but its content is of no such kind.")
    return "txt"


def open_archive(data: bytes) -> Archive:
    """Refuses bombs and entities before any library sees them."""
    try:
        archive = Archive(data, MAX_IMPORT_BYTES)
        refuse_entities(archive)
    except Malformed as refusal:
        code = {"zip-bomb": "zip_bomb", "xml-entities": "xml_entities", "encrypted": "encrypted"}.get(refusal.code)
        cause = refusal.message.split(". ")[0].replace("DOCX", "document")
        raise Malformed(code or "damaged_file", f"{cause}.") from None
    return archive


def encrypted() -> Malformed:
    return Malformed("encrypted", "The file is protected by a password. Remove the password and save it again.")


def damaged(kind: str) -> Malformed:
    message = f"The file cannot be read as {kind.upper()}. Open it in the program that made it, and save a new copy."
    return Malformed("damaged_file", message)


def _zipped(data: bytes) -> str:
    archive = open_archive(data)
    if "mimetype" in archive and (kind := re.search(rb"opendocument\.([a-z]+)", archive.peek("mimetype", 100))):
        if "META-INF/manifest.xml" in archive and b"encryption-data" in archive.peek("META-INF/manifest.xml", 1 << 20):
            raise encrypted()
        if kind[1] in _OPEN_DOCUMENTS:
            return _OPEN_DOCUMENTS[kind[1]]
    for name in archive.names if "[Content_Types].xml" in archive else ():
        if known := _FOLDERS.get(name.partition("/")[0]):
            return known
    raise _unsupported("this kind of zip file")


def _compound(data: bytes, named: str) -> str:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise encrypted()
    # A file that embeds another has the streams of both.
    found = [kind for kind, stream in _STREAMS.items() if stream.encode("utf-16-le") in data]
    if not found and named not in _STREAMS:
        raise _unsupported("this kind of Office file")
    return named if named in found or not found else found[0]


def _unsupported(what: str) -> Malformed:
    return Malformed("unsupported_format", f"There is no import for {what}. Use one of: {', '.join(FORMATS)}.")
