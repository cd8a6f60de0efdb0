"""Control codes in a text file: a few are noise, and many mean that it is not text."""

import re

from attestary.domain.errors import Malformed

_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_CHARACTERS_CHECKED = 10_000


def without_noise(text: str) -> str:
    """Without a terminal's colours, padding, and the mark with which DOS ends a file."""
    return _TERMINAL_COLOUR.sub("", text.rstrip("\0\x1a"))


def refuse_binary(text: str) -> None:
    start = text[:_CHARACTERS_CHECKED]
    if len(_CONTROL.findall(start)) > 2 + len(start) // 50:
        raise Malformed("damaged_file", "The file is not text, and is of no other kind that can be imported.")
