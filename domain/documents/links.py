from dataclasses import field

from msgspec import Struct

from attestary.domain.documents.items import missing
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible


class Link(Struct, frozen=True):
    to_doc_id: str
    text: str | None
    position: int | None


class _LinkEvent(Reversible):
    id: int
    link: Link
    created_by: str

    def footprint(self) -> Footprint:
        return Footprint((("link", str(self.id)),))


class LinkAdded(_LinkEvent):
    TOPIC = "links.added"
    TEXT = "Linked to another document"

    def apply(self, links: "Links") -> None:
        links.by_id[self.id] = self.link, self.created_by

    def undo(self, links: "Links") -> None:
        links.remove(self.id)


class LinkRemoved(_LinkEvent):
    TOPIC = "links.removed"
    TEXT = "Removed a link to another document"

    def apply(self, links: "Links") -> None:
        del links.by_id[self.id]

    def undo(self, links: "Links") -> None:
        links.record(LinkAdded(self.id, self.link, self.created_by))


class Links(Aggregate):
    """The links from one document."""

    KIND = "links"

    by_id: dict[int, tuple[Link, str]] = field(default_factory=dict)

    def ids(self) -> dict[Link, int]:
        return {link: link_id for link_id, (link, _) in self.by_id.items()}

    def remove(self, link_id: int) -> None:
        if link_id not in self.by_id:
            raise missing("link")
        self.record(LinkRemoved(link_id, *self.by_id[link_id]))
