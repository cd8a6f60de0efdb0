"""Sets the packet's own pages as one document, so that its links and bookmarks hold, and puts the exhibits between."""

import re
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path

from pikepdf import Array, Dictionary, Name, NameTree, OutlineItem, Page, Pdf

from attestary.domain.errors import Malformed, TooLarge, Unavailable, Unprocessable
from attestary.infra.conversion.binding.inserts import turn_into_pdf
from attestary.infra.conversion.binding.stamping import add_listing, stamp
from attestary.infra.conversion.exports.document import Document
from attestary.infra.conversion.exports.pdf import write_pdf
from attestary.infra.conversion.jobs import BOUND_FILE, Bind

_HARMLESS_ACTIONS = (Name.GoTo, Name.URI)


def bind(job: Bind) -> None:
    """Each insert's file is in the working folder, under its anchor."""
    lengths = _prepare(job)
    packet, covers = _set_own_pages(job, lengths)
    order: list[tuple[Page, str]] = [(page, "") for page in packet.pages]
    for insert in reversed(job.inserts):
        cover, start = covers[insert.anchor], len(packet.pages)
        if lengths[insert.anchor]:
            with Pdf.open(insert.anchor) as source:
                packet.add_pages_from(source, outlines="ignore")
        pages = [order[cover][0], *map(_disarmed, packet.pages[start:])]
        order[cover : cover + 1] = [(page, f"{insert.stamp} | ") for page in pages]
    closing = add_listing(packet, job.closing_heading, job.closing)
    with packet.open_outline() as outline:
        outline.root.append(OutlineItem(job.closing_heading, Array([closing[0].obj, Name.Fit])))
    order += [(page, "") for page in closing]
    for number, (page, label) in enumerate(order, 1):
        stamp(packet, page, f"{label}Page {number} of {len(order)}")
    packet.Root.Pages.Kids = Array([page.obj for page, _ in order])
    # With others' pages in it, it can no longer claim to be PDF/A, or wholly tagged.
    for key in "/Metadata", "/OutputIntents", "/MarkInfo", "/StructTreeRoot", "/PageLabels":
        if key in packet.Root:
            del packet.Root[key]
    packet.Root.PageMode, packet.docinfo.Title = Name.UseOutlines, job.title
    packet.save(BOUND_FILE, min_version="1.7")


def _prepare(job: Bind) -> dict[str, int]:
    """Gives each insert's number of pages. All that cannot be used are named at once."""
    lengths, faults = {}, []
    for insert in job.inserts:
        path = Path(insert.anchor)
        try:
            lengths[insert.anchor] = turn_into_pdf(path, "") if path.exists() else 0
        except (Malformed, TooLarge) as refusal:
            faults.append(f"{insert.name}: {refusal}")
        except Unavailable as refusal:
            raise Unavailable(refusal.code, f"{insert.name}: {refusal}") from None
    if faults:
        raise Unprocessable("unusable_exhibit", " ".join(faults))
    return lengths


def _set_own_pages(job: Bind, lengths: Mapping[str, int]) -> tuple[Pdf, dict[str, int]]:
    """The index holds page numbers that its own length moves, so it is set again until they stay."""
    numbers = dict.fromkeys(lengths, 0)
    for _ in range(5):
        html = re.sub(f"{job.token}(.+?){job.token}", lambda found: str(numbers[found[1]]), job.html)
        pdf = Pdf.open(
            BytesIO(write_pdf(Document(html, title=job.title, images={}, paper="letter", page_numbers=False)))
        )
        covers, inserted, before = _pages_of_anchors(pdf, lengths), 0, dict(numbers)
        for anchor, length in lengths.items():
            numbers[anchor] = covers[anchor] + inserted + 1
            inserted += length
        if numbers == before:
            return pdf, covers
    raise Unprocessable("layout_failed", "The index's page numbers do not settle.")


def _pages_of_anchors(pdf: Pdf, anchors: Mapping[str, int]) -> dict[str, int]:
    targets = {anchor: NameTree(pdf.Root.Names.Dests)[anchor] for anchor in anchors}
    return {
        anchor: Page((target.D if isinstance(target, Dictionary) else target)[0]).index
        for anchor, target in targets.items()
    }


def _disarmed(page: Page) -> Page:
    """An exhibit's scripts and launch actions must not ride into a filing."""
    annotations = page.obj.get("/Annots")
    for owner in page.obj, *(annotations.as_list() if isinstance(annotations, Array) else ()):
        if isinstance(owner, Dictionary):
            if "/AA" in owner:
                del owner["/AA"]
            action = owner.get("/A")
            if isinstance(action, Dictionary) and (action.get("/S") not in _HARMLESS_ACTIONS or "/Next" in action):
                del owner["/A"]
    return page
