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
# With one accent in an English text, chardet can hardly tell cp1252 from rarer code pages.
_ODDS: dict[str | None, float] = {"cp1252": 1.05, "mac-roman": 0.85}
_AS_WESTERN = "attestary.western"


class Decoded(NamedTuple):
    text: str
    encoding: str
    errors: str  # With `encoding`, it opens a file of which only the start was decoded.
    warning: str | None


def decode_text(data: bytes, *, has_label: bool = False) -> Decoded:
    """`has_label` says that the text names its own encoding, as HTML may. That can be any encoding."""
    if (stray_bytes := _strays_in_utf_8(data)) is not None:
        encoding = "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-8"
        warning = "Some bytes are not UTF-8, and were read as cp1252. Check the text's accented letters."
        return Decoded(data.decode(encoding, _AS_WESTERN), encoding, _AS_WESTERN, warning if stray_bytes else None)
    return _guessed(data, has_label)


def _guessed(data: bytes, has_label: bool) -> Decoded:
    import chardet  # Most runs of the command line decode nothing.

    candidates = None if has_label else _LIKELY
    guesses = chardet.detect_all(data, max_bytes=len(data), include_encodings=candidates, compat_names=False)
    found = max(guesses, key=lambda guess: guess["confidence"] * _ODDS.get(guess["encoding"], 1))
    name = found["encoding"] if found["confidence"] >= _LEAST_CONFIDENCE else "cp1252"
    encoding = _READ_AS.get(name, str(name))
    errors = _AS_WESTERN if encoding.startswith("utf-8") else "replace"
    text = data.decode(encoding, errors)
    is_unicode = text.encode() == data if name is None else encoding.startswith("utf")
    is_certain = is_unicode or (has_label and name is not None and found["mime_type"] != "text/plain")
    warning = None if is_certain else f"The text is not UTF-8, and was read as {encoding}. Check its accented letters."
    return Decoded(text=text, encoding=encoding, errors=errors, warning=warning)


def _strays_in_utf_8(data: bytes) -> int | None:
    """The number of bad bytes, or None unless this is UTF-8 or nearly so. chardet has no option to forgive any."""
    start = data[:4000].rstrip(b"\0")
    if start.count(0) > len(start) // 20:  # UTF-16 can be valid UTF-8.
        return None
    text, read = codecs.utf_8_decode(data, "ignore", False)  # A sample may end inside a character.
    strays, accents = read - len(text.encode()), len(text) - len(text.encode("ascii", "ignore"))
    return strays if data.isascii() or accents > 3 * strays else None


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A long file that opens in plain ASCII counts as UTF-8, and may have its first accent much later."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WESTERN, _as_western)
