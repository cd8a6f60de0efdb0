from msgspec import Struct

from attestary.domain.documents.links import LinkAdded, LinkRemoved
from attestary.domain.log.read_model import Rows, read_model


class LinkRow(Struct, frozen=True):
    id: int
    from_doc_id: str
    to_doc_id: str
    text: str | None
    position: int | None
    created_by: str
    created_at: str


@read_model(LinkRow, ("id",), ("from_doc_id", "id"), ("to_doc_id", "id"))
def document_links(rows: Rows[LinkRow], event: LinkAdded | LinkRemoved) -> None:
    link, header = event.link, event.header
    if isinstance(event, LinkRemoved):
        rows.delete(str(event.id))
    else:
        row = LinkRow(event.id, header.trail, link.to_doc_id, link.text, link.position, event.created_by, header.time)
        rows.put(row, str(event.id))
