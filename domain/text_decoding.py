"""Bytes as text, whichever system saved them."""

import codecs
from typing import NamedTuple

_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_WINDOWS = ("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874")
_EAST_ASIAN = ("cp932", "cp949", "big5hkscs", "gb18030", "euc_jis_2004")
# Each further candidate is one more way to misread a short text.
_LIKELY = (*_UNICODE, *_WINDOWS, *_EAST_ASIAN, "iso8859-2", "koi8-r", "mac-roman")
# chardet names no encoding for text with many control codes, or with first letters such as a bitmap's "BM".
# The others are read as browsers read them.
_READ_AS = {None: "utf-8", "ascii": "utf-8", "iso8859-1": "cp1252", "shift_jis_2004": "cp932"}
# Below this, as with a few words, chardet's answer is chance. Most such files are Western.
_LEAST_CONFIDENCE = 0.1
_AS_WESTERN = "attestary.western"


class Decoded(NamedTuple):
    text: str
    encoding: str
    errors: str  # With `encoding`, it opens a file of which only the start was decoded.
    warning: str | None


def decode_text(data: bytes, *, has_label: bool = False) -> Decoded:
    """`has_label` says that the text names its own encoding, as HTML may. That can be any encoding."""
    import chardet  # Most runs of the command line decode nothing.

    candidates = None if has_label else _LIKELY
    found = chardet.detect(data, max_bytes=len(data) or 1, include_encodings=candidates, compat_names=False)
    name = found["encoding"] if found["confidence"] >= _LEAST_CONFIDENCE else "cp1252"
    encoding = _READ_AS.get(name, str(name))
    errors = _AS_WESTERN if encoding.startswith("utf-8") else "replace"
    text = data.decode(encoding, errors)
    is_unicode = text.encode() == data if name is None else encoding.startswith("utf")
    is_certain = is_unicode or (has_label and name is not None and found["mime_type"] != "text/plain")
    warning = None if is_certain else f"The text is not UTF-8, and was read as {encoding}. Check its accented letters."
    return Decoded(text=text, encoding=encoding, errors=errors, warning=warning)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A long file that opens in plain ASCII counts as UTF-8, and may have its first accent much later."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WESTERN, _as_western)
