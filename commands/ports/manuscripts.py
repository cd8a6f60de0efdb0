"""A word processor's file, as far as linking needs it."""

from collections.abc import Sequence
from typing import Protocol

from attestary.domain.linking.edits import Edits
from attestary.domain.linking.paragraphs import Paragraph

MAX_MANUSCRIPT_BYTES = 26_214_400


class Manuscript(Protocol):
    """Never changes, so one scan can be written many times and from any thread."""

    @property
    def paragraphs(self) -> Sequence[Paragraph]: ...

    def obstacle_in(self, paragraph: int) -> str | None:
        """What replacing the paragraph's text would destroy, such as "a field"."""

    def prose(self) -> str:
        """Its text with each note at its mark, as `domain/cases/prose.py` has it."""

    def write(self, edits: Edits) -> bytes:
        """The file with the edits made. With nothing to change, the very bytes that were opened."""


class OpenManuscript(Protocol):
    def __call__(self, data: bytes, /) -> Manuscript:
        """Raises Malformed for a file that cannot be read, and TooLarge past MAX_MANUSCRIPT_BYTES."""
