from typing import NamedTuple

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.links import LinkAdded, LinkRemoved
from attestary.domain.log.read_model import Reader, Rows, Where, read_model
from attestary.projections.documents.access import Access
from attestary.projections.documents.documents import DocumentRow


class LinkRow(Struct, frozen=True):
    id: int
    from_doc_id: str
    to_doc_id: str
    text: str | None
    position: int | None
    created_by: str
    created_at: str


class LinkView(NamedTuple):
    row: LinkRow
    source: DocumentRow
    target: DocumentRow


@read_model(LinkRow, ("id",), ("from_doc_id", "id"), ("to_doc_id", "id"))
def document_links(rows: Rows[LinkRow], event: LinkAdded | LinkRemoved) -> None:
    link, header = event.link, event.header
    if isinstance(event, LinkRemoved):
        rows.delete(str(event.id))
    else:
        row = LinkRow(
            id=event.id,
            from_doc_id=header.trail,
            to_doc_id=link.to_doc_id,
            text=link.text,
            position=link.position,
            created_by=event.created_by,
            created_at=header.time,
        )
        rows.put(row, str(event.id))


def links_from(reader: Reader, caller: Caller, doc_id: str) -> list[LinkView]:
    return _readable(reader, caller, doc_id, {"from_doc_id": doc_id})


def links_to(reader: Reader, caller: Caller, doc_id: str) -> list[LinkView]:
    return _readable(reader, caller, doc_id, {"to_doc_id": doc_id})


def link_view(reader: Reader, caller: Caller, doc_id: str, link_id: int) -> LinkView:
    return _readable(reader, caller, doc_id, {"id": link_id})[0]


def _readable(reader: Reader, caller: Caller, doc_id: str, where: Where) -> list[LinkView]:
    """Those whose two ends the caller may read."""
    access = Access(reader, caller.account_id)
    access.require(doc_id)
    return [
        LinkView(row, source, target)
        for row in reader.find(document_links, where, "id")
        if (source := access.readable(row.from_doc_id)) and (target := access.readable(row.to_doc_id))
    ]
