"""How long to wait before asking an outside service again."""

import random
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime

_NUMBER = re.compile(r"\d*\.?\d+")
_LONGEST_WAIT = 3600.0


def backoff(first: float, attempt: int) -> float:
    """Doubles with each failed attempt. The jitter parts callers who failed together."""
    return first * 2.0 ** (attempt - 1) * random.uniform(1, 1.5)


def retry_after(headers: Mapping[str, str]) -> float:
    """The standard header holds seconds or a date. An hour is the most that one reply may stop us for."""
    header, milliseconds = headers.get("retry-after", ""), headers.get("retry-after-ms", "")
    if _NUMBER.fullmatch(milliseconds):
        return min(float(milliseconds) / 1000, _LONGEST_WAIT)
    with suppress(ValueError, OverflowError):
        seconds = (
            float(header) if _NUMBER.fullmatch(header) else parsedate_to_datetime(header).timestamp() - time.time()
        )
        return min(seconds, _LONGEST_WAIT)
    return 0.0
