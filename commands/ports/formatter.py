from collections.abc import Mapping
from typing import Protocol

from attestary.domain.linking.amendments import StyledText
from attestary.domain.linking.resolution.csl_item import CslItem


class Formatter(Protocol):
    """A CSL processor. Raises `Malformed` for a style that it cannot use, and `Unavailable` if it is absent."""

    def style(self, style_id: str) -> bytes:
        """The CSL of a published style, such as "apa"."""

    def format(self, csl: bytes, items: Mapping[str, CslItem]) -> dict[str, tuple[StyledText, ...]]:
        """Each item's entry, under the item's key. An item that the style does not print is left out.

        An entry stands on its own: it has no number, no year suffix, and no dash for repeated authors.
        """
