"""The headers and footers that pages really have. Word keeps the unused ones, and LibreOffice drops them."""

from attestary.infra.docx.manuscript import related_root
from attestary.infra.docx.markup import Dialect, Element
from attestary.infra.docx.negotiation.stories import Stories


def printed_margins(stories: Stories, kind: str) -> list[Element]:
    """`kind` is "header" or "footer". A section that names none for a kind of page goes on with the last."""
    w, package = stories.w, stories.package
    parts = package.related_by_id(stories.main, kind)
    has_even = _is_on(related_root(package, stories.main, "settings"), w.evenAndOddHeaders, w)
    by_page: dict[str, str] = {}
    printed: set[str] = set()
    for section in stories.body.iter(w.sectPr):
        for reference in section.iterchildren(getattr(w, f"{kind}Reference")):
            by_page[reference.get(w.type, "default")] = reference.get(f"{{{w.relationships}}}id", "")
        is_used = {"even": has_even, "first": _is_on(section, w.titlePg, w)}
        printed.update(part_id for page, part_id in by_page.items() if is_used.get(page, True))
    return [package.root(name) for part_id, name in parts.items() if part_id in printed]


def _is_on(parent: Element | None, tag: str, w: Dialect) -> bool:
    return parent is not None and parent.find(tag) is not None and w.value(parent, tag) not in ("0", "false", "off")
