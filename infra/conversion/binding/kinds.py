"""What kind of file an exhibit is: one of those that can be imported, or a few more."""

import re
from pathlib import PurePosixPath

from attestary.domain.errors import Malformed
from attestary.infra.conversion.formats import IMAGES, TEXTS, damaged, format_of
from attestary.infra.conversion.imports.control_codes import refuse_binary

PICTURES = (*IMAGES, "heic", "avif")
WORD_FILES = ("docx", "doc", "odt", "rtf")
MAIL = ("eml", "msg")

_SLIDES = ("pptx", "ppt", "odp")
_BRANDS = {"avif": rb"avi[fs]", "heic": rb"hei[cxms]|hev[cx]|m[is]f1"}  # ISO 23008-12. AVIF files claim mif1 too.
_MAIL_HEADER = re.compile(rb"(?im)^(from|to|date|subject|received|message-id|mime-version):")
_OUTLOOK_STREAM = "__substg1.0_".encode("utf-16-le")


def kind_of(data: bytes, filename: str) -> str:
    """Refuses what its first bytes show to be unusable. It is quick, and safe in the server's own process."""
    named = PurePosixPath(filename.strip()).suffix[1:].lower()
    kind = _beyond_imports(data, named) or _importable(data, filename, named)
    if kind == "pdf" and b"endobj" not in data:
        raise damaged(kind)
    if kind == "txt" and not named and not data.startswith((b"\xff\xfe", b"\xfe\xff")):
        refuse_binary(data[:10_000].decode("latin-1"))
    return kind


def _importable(data: bytes, filename: str, named: str) -> str:
    if b"%PDF-" in data[:1024] and not data.startswith(b"PK") and named not in TEXTS:
        return "pdf"  # Readers allow anything before the signature.
    try:
        kind = format_of(data, filename)
    except Malformed as refusal:
        if refusal.code != "unsupported_format":
            raise
        raise damaged(named) if named in (*MAIL, "heic", "heif", "avif") else _unsupported(named) from None
    if kind in _SLIDES:
        raise _unsupported(kind)
    return kind


def _beyond_imports(data: bytes, named: str) -> str | None:
    if data[4:8] == b"ftyp":
        brands = data[8 : min(int.from_bytes(data[:4]), 256)]
        return next((kind for kind, pattern in _BRANDS.items() if re.search(pattern, brands)), None)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return "msg" if _OUTLOOK_STREAM in data and named not in ("doc", "xls", "ppt") else None
    headers = {name.lower() for name in _MAIL_HEADER.findall(re.split(rb"\r?\n\r?\n", data[:65536].lstrip())[0])}
    return "eml" if (named in MAIL and headers) or (not named and len(headers) > 2) else None


def _unsupported(extension: str) -> Malformed:
    what = f"A .{extension[:20]} file" if extension else "A file of this kind"
    return Malformed("unsupported_format", f"{what} cannot be an exhibit. Save or print it as a PDF.")
