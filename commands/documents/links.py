from collections.abc import Sequence

from attestary.commands.documents.access import document_as, readable_document
from attestary.commands.ports.work import Work
from attestary.domain.documents.links import Link, LinkAdded, Links
from attestary.domain.errors import Forbidden, Invalid
from attestary.projections.documents.items import existing_item
from attestary.projections.documents.links import document_links


def links_to_change(work: Work, doc_id: str) -> Links:
    document_as(work, doc_id, "editor")
    return work.load(Links, doc_id)


def add_link(work: Work, doc_id: str, link: Link) -> int:
    links = links_to_change(work, doc_id)
    if link.to_doc_id == doc_id:
        raise Invalid("self_link", "A document cannot link to itself.")
    if not readable_document(work, link.to_doc_id):
        raise Invalid("target_not_found", "`toDocId` does not name a document that you may read.")
    return links.ids().get(link) or _add(work, links, link)


def sync_links(work: Work, doc_id: str, wanted: Sequence[Link]) -> tuple[int, int, int]:
    """Gives the numbers added, removed and left. Links to what the caller may not read are neither made nor touched."""
    links = links_to_change(work, doc_id)
    present = links.ids()
    targets = {link.to_doc_id for link in (*present, *wanted)} - {doc_id}
    readable = {target for target in targets if readable_document(work, target)}
    kept = dict.fromkeys(link for link in wanted if link.to_doc_id in readable)
    removed = [link_id for link, link_id in present.items() if link.to_doc_id in readable and link not in kept]
    for link_id in removed:
        links.remove(link_id)
    added = [_add(work, links, link) for link in kept if link not in present]
    return len(added), len(removed), len(kept)


def remove_link(work: Work, doc_id: str, link_id: int) -> None:
    links = links_to_change(work, doc_id)
    if existing_item(work, document_links, link_id, "link").from_doc_id != doc_id:
        raise Forbidden("foreign_link", "This link does not belong to this document.")
    links.remove(link_id)


def _add(work: Work, links: Links, link: Link) -> int:
    link_id = work.next_number()
    links.record(LinkAdded(link_id, link, work.caller.account_id))
    return link_id
