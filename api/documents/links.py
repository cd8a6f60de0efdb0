from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count, Id, number_in
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.documents import links as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.links import Link
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.links import LinkView, link_view, links_from, links_to

route = Routes(DOCUMENTS, "Document links")


class NewLink(Struct, rename="camel"):
    to_doc_id: Id
    link_text: Annotated[str, Meta(max_length=2000)] | None = None
    position: Count | None = None

    @property
    def link(self) -> Link:
        return Link(to_doc_id=self.to_doc_id, text=self.link_text, position=self.position)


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
    return OutgoingLinks([_link_response(view) for view in links_from(reader, caller, doc_id)])


@route("GET /docs/{id}/backlinks", allow=account_holder)
def list_backlinks(reader: Reader, caller: Caller, doc_id: str) -> Backlinks:
    """From the documents that you may read."""
    return Backlinks([_link_response(view) for view in links_to(reader, caller, doc_id)])


@route("POST /docs/{id}/links", allow=account_holder, status=201)
def add_link(work: Work, doc_id: str, body: NewLink) -> DocumentLink:
    """Records that a document links to another."""
    link_id = commands.add_link(work, doc_id, body.link)
    return _link_response(link_view(work, work.caller, doc_id, link_id))


@route("DELETE /docs/{id}/links/{linkId}", allow=account_holder, status=204)
def remove_link(work: Work, doc_id: str, link_id: str) -> None:
    """Removes a link between documents."""
    commands.remove_link(work, doc_id, number_in(link_id, "link"))


@route("PUT /docs/{id}/links/sync", allow=account_holder)
def sync_links(work: Work, doc_id: str, body: AllLinks) -> SyncedLinks:
    """Links to documents that you may not read are neither made, removed nor counted."""
    added, removed, total = commands.sync_links(work, doc_id, [one.link for one in body.links])
    return SyncedLinks(added=added, removed=removed, total=total)


def _link_response(view: LinkView) -> DocumentLink:
    row, source, target = view
    return DocumentLink(
        id=row.id,
        from_doc_id=source.id,
        from_doc_title=source.title,
        to_doc_id=target.id,
        to_doc_title=target.title,
        workspace_id=source.workspace_id or None,
        link_text=row.text,
        position=row.position,
        created_by=row.created_by,
        created_at=row.created_at,
        updated_at=row.created_at,
    )
