from collections.abc import Sequence
from typing import NamedTuple

LONGEST_ROW = 2_000_000

Fields = list[tuple[str, object]]


class Row(NamedTuple):
    """One work as its file gives it, or why it cannot be read."""

    line: int
    fields: Sequence[tuple[str, object]] = ()
    fault: str = ""
