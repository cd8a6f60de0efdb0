"""JSON as models and other people's programs write it. This is the one user of the standard `json`.

orjson and msgspec cannot stop at the end of a value, and they refuse lone surrogates and raw line breaks in strings.
"""

import json  # noqa: TID251
from typing import Any

BrokenJson = json.JSONDecodeError

_DECODER = json.JSONDecoder(strict=False)


def parse(text: str) -> Any:
    """The one value that the text holds."""
    return _DECODER.decode(text)


def parse_at(text: str, start: int) -> tuple[Any, int]:
    """The value that begins at `start`, and the position of its end. Anything may follow it."""
    return _DECODER.raw_decode(text, start)
