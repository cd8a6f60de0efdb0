"""A finding as a check raises it, before its places are put into words."""

from collections.abc import Sequence
from typing import NamedTuple

from attestary.domain.linking.paragraphs import Place


class Fault(NamedTuple):
    code: str
    text: str
    places: Sequence[Place]  # All that one cause accounts for.
    target_id: str | None = None


def listing(names: Sequence[str]) -> str:
    """The first few, for a sentence. The fault's places have them all."""
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if names[4:] else "")
