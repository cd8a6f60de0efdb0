from typing import TYPE_CHECKING, Literal

from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible

if TYPE_CHECKING:
    from attestary.domain.documents.content.content import Content

Cause = Literal["typing", "rewrite", "suggestion", "template", "restore", "import", "echo", "undo"]

_DEEDS: dict[Cause, str] = {
    "typing": "Edited the text",
    "rewrite": "Saved the text",
    "suggestion": "Put suggested text in",
    "template": "Started from a template",
    "restore": "Put an earlier version's text back",
    "import": "Imported the text",
    "echo": "Dropped a second copy of the text",
    "undo": "Took an edit back",
}


class ContentEdited(Reversible):
    """One actor's Yjs updates, merged."""

    TOPIC = "content.edited"
    TEXT = "{deed}"
    update: bytes
    cause: Cause

    @property
    def deed(self) -> str:
        return _DEEDS[self.cause]

    def apply(self, content: "Content") -> None:
        if self.cause in ("template", "restore"):
            content.offer = self.header.version
        elif self.cause != "typing":
            content.offer = 0

    def undo(self, content: "Content") -> None:
        content.take_back(self.header.version)

    def footprint(self) -> Footprint:
        """Edits do not collide as such. The undo itself finds out whether they met in the text."""
        return Footprint(needs=(("content", "text"),))
