"""How long to wait before asking an outside service again."""

import random
import time
from collections.abc import Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime


def backoff(first: float, attempt: int) -> float:
    """Doubles with each failed attempt. The jitter parts callers who failed together."""
    return first * 2.0 ** (attempt - 1) * random.uniform(1, 1.5)


def retry_after(headers: Mapping[str, str]) -> float:
    """The header holds seconds or a date. An hour is the most that one reply may stop us for."""
    header = headers.get("retry-after", "")
    with suppress(ValueError):
        seconds = int(header) if header.isdecimal() else parsedate_to_datetime(header).timestamp() - time.time()
        return float(min(seconds, 3600))
    return 0.0
