"""Reads the small files that a person names on the command line."""

from pathlib import Path

from attestary.domain.errors import Malformed
from attestary.domain.text_decoding import decode_text
from attestary.domain.trails.notes import VerifierKey


def bytes_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise Malformed("unreadable", f"{path} cannot be read: {error.strerror}.") from None


def text_of(path: Path) -> str:
    """As a shell or an editor may have saved it: with a BOM, in UTF-16, with CRLF, or without the last line break."""
    return decode_text(bytes_of(path)).text.replace("\r\n", "\n").strip() + "\n"


def key_in(given: str | None) -> VerifierKey | None:
    """A verifier key, or the name of a file that holds one."""
    if given is None:
        return None
    return VerifierKey.parse(given if given.count("+") >= 2 else text_of(Path(given)))
