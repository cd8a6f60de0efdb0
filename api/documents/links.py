from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.documents.wire import Count, Id, number_in
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import links as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.links import Link
from attestary.domain.errors import Forbidden
from attestary.domain.log.read_model import Reader, Where
from attestary.projections.documents.access import Access
from attestary.projections.documents.items import existing_item
from attestary.projections.documents.links import document_links

route = Routes(DOCUMENTS, "Document links")


class NewLink(Struct, rename="camel"):
    to_doc_id: Id
    link_text: Annotated[str, Meta(max_length=2000)] | None = None
    position: Count | None = None

    @property
    def link(self) -> Link:
        return Link(self.to_doc_id, self.link_text, self.position)


class AllLinks(Struct):
    links: Annotated[list[NewLink], Meta(max_length=2000)]


class DocumentLink(Struct, rename="camel"):
    id: int
    from_doc_id: str
    from_doc_title: str
    to_doc_id: str
    to_doc_title: str
    workspace_id: str | None
    link_text: str | None
    position: int | None
    created_by: str
    created_at: str
    updated_at: str


class OutgoingLinks(Struct):
    links: list[DocumentLink]


class Backlinks(Struct):
    backlinks: list[DocumentLink]


class SyncedLinks(Struct):
    added: int
    removed: int
    total: int


@route("GET /docs/{id}/links", allow=account_holder)
def list_links(reader: Reader, caller: Caller, doc_id: str) -> OutgoingLinks:
    """To the documents that you may read."""
    return OutgoingLinks(_worded(reader, caller, doc_id, {"from_doc_id": doc_id}))


@route("GET /docs/{id}/backlinks", allow=account_holder)
def list_backlinks(reader: Reader, caller: Caller, doc_id: str) -> Backlinks:
    """From the documents that you may read."""
    return Backlinks(_worded(reader, caller, doc_id, {"to_doc_id": doc_id}))


@route("POST /docs/{id}/links", allow=account_holder, status=201)
def add_link(work: Work, doc_id: str, body: NewLink) -> DocumentLink:
    return _worded(work, work.caller, doc_id, {"id": commands.add_link(work, doc_id, body.link)})[0]


@route("DELETE /docs/{id}/links/{linkId}", allow=account_holder, status=204)
def remove_link(work: Work, doc_id: str, link_id: str) -> None:
    links = commands.links_to_change(work, doc_id)
    row = existing_item(work, document_links, number_in(link_id, "link"), "link")
    if row.from_doc_id != doc_id:
        raise Forbidden("foreign_link", "This link does not belong to this document.")
    links.remove(row.id)


@route("PUT /docs/{id}/links/sync", allow=account_holder)
def sync_links(work: Work, doc_id: str, body: AllLinks) -> SyncedLinks:
    """Links to documents that you may not read are neither made, removed nor counted."""
    return SyncedLinks(*commands.sync_links(work, doc_id, [one.link for one in body.links]))


def _worded(reader: Reader, caller: Caller, doc_id: str, where: Where) -> list[DocumentLink]:
    access = Access(reader, caller.account_id)
    access.require(doc_id)
    return [
        DocumentLink(
            row.id,
            source.id,
            source.title,
            target.id,
            target.title,
            source.workspace_id or None,
            row.text,
            row.position,
            row.created_by,
            row.created_at,
            row.created_at,
        )
        for row in reader.find(document_links, where, "id")
        if (source := access.readable(row.from_doc_id)) and (target := access.readable(row.to_doc_id))
    ]
