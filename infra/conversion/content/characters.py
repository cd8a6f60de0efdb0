"""Characters that no file may hold, and those that run from right to left."""

import re

RIGHT_TO_LEFT = r"\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")
_LINE_END = re.compile(r"\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_OPENS_RIGHT_TO_LEFT = re.compile(rf"[\W\d_]*+(?=[{RIGHT_TO_LEFT}])")


def printable(text: str) -> str:
    return text if text.isprintable() else _UNPRINTABLE.sub("", _LINE_END.sub("\n", text))


def is_right_to_left(text: str) -> bool:
    """By its first letter, as in HTML's dir="auto"."""
    return bool(_OPENS_RIGHT_TO_LEFT.match(text))
