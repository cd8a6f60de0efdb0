from collections.abc import Collection
from typing import NamedTuple, Protocol

from attestary.commands.ports.store import Step
from attestary.commands.ports.work import Work


class SearchHit(NamedTuple):
    doc_id: str
    excerpt: str  # Plain text.


class DocumentCaches(Protocol):
    """Each document's Yjs snapshot and search entry. Both can be thrown away.

    Save under the document's lock, or an erasure may slip in between the reading and the saving.
    """

    def snapshot_revisions(self, doc_ids: Collection[str]) -> dict[str, int]: ...

    def save_snapshot(self, work: Work, doc_id: str, *, revision: int, parts: list[bytes]) -> None: ...

    def index_stamps(self, doc_ids: Collection[str]) -> dict[str, str]:
        """A stamp says from which state of a document its entry was made."""

    def index_entry(self, doc_id: str, *, stamp: str, title: str, text: str) -> Step[None]:
        """Works the entry out now, and gives the step that saves it."""

    def search(self, query: str, doc_ids: Collection[str], *, limit: int, offset: int) -> list[SearchHit]:
        """Best first."""

    def clear(self) -> None: ...
