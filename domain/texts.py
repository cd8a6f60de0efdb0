"""Rules for the short texts that people type."""

import re

from attestary.domain.errors import Invalid

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def one_line(text: str, what: str, longest: int = 200) -> str:
    """A name or a title, trimmed."""
    line = text.strip()
    if not 0 < len(line) <= longest:
        raise Invalid("invalid_text", f"{what} must have 1 to {longest} characters.")
    if _CONTROLS.search(line):
        raise Invalid("invalid_text", f"{what} must be one line, with no control characters.")
    return line
