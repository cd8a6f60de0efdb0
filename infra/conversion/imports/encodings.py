"""Bytes as text, whichever system saved them."""

import codecs
import re
from contextlib import suppress

from attestary.domain.errors import Malformed
from attestary.infra.conversion.imports.draft import Draft

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# What another code page looks like when it is read as the Western one.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{4}|[a-z][¹³¿¾¥£ˆ‡‰ƒŠŽ][a-z]")
_COMMON = [f"cp{page}" for page in (1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 949, 950)]
_COMMON += ["gb18030", "euc_jp", "koi8_r", "mac_roman"]


def decode(data: bytes, draft: Draft, declared: str = "") -> str:
    encoding = _certain(data, declared)
    if not encoding:
        encoding = _likeliest(data)
        draft.warnings.append(f"The text is not UTF-8, and was read as {encoding}. Check its accented letters.")
    text = _TERMINAL_COLOUR.sub("", data.decode(encoding, "replace").rstrip("\0\x1a"))
    if len(_CONTROL.findall(text, 0, 10_000)) > 2 + min(len(text), 10_000) // 50:
        raise Malformed("damaged_file", "The file is not text, and is of no other kind that can be imported.")
    draft.metadata["encoding"] = encoding
    return text


def _certain(data: bytes, declared: str) -> str:
    if marked := next((name for mark, name in _MARKS.items() if data.startswith(mark)), ""):
        return marked
    sample = data[:4000].rstrip(b"\0")
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) // 20, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    # Other encodings are almost never valid UTF-8, so that outranks a label. Browsers read Latin-1 as cp1252.
    for name in ("utf-8", re.sub(r"(?i)^(?:iso-?8859-1|latin-?1|(?:us-)?ascii|utf-?16.*)$", "cp1252", declared)):
        with suppress(LookupError, ValueError):
            data.decode(name)
            return name
    return ""


def _likeliest(data: bytes) -> str:
    lenient = data.decode(errors="replace")
    if 10 * lenient.count("\ufffd") < len(lenient) - len(lenient.encode("ascii", "ignore")):
        return "utf-8"  # With a few bad bytes.
    with suppress(UnicodeDecodeError):
        if not _NOT_WESTERN.search(data.decode("cp1252")):
            return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=["cp1252", *_COMMON]).best()
    return best.encoding if best else "cp1252"
