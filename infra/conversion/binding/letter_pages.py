"""A letter that is HTML, set with a link on each citation."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from msgspec.structs import replace

from attestary.commands.ports.conversion import HtmlLetter, page_link
from attestary.domain.cases.citation_links import citation_links
from attestary.infra.conversion.content.blocks import Inline, Paragraph, Text, paragraphs_in
from attestary.infra.conversion.exports.document import Document
from attestary.infra.conversion.exports.pdf import write_pdf


def letter_pages(letter: HtmlLetter) -> bytes:
    document = Document(letter.html, title="", images=letter.images, paper="letter", page_numbers=False)
    for paragraph in paragraphs_in(document.blocks):
        paragraph.inlines = list(_linked(paragraph, letter.anchors))
    return write_pdf(document)


def _linked(paragraph: Paragraph, anchors: Mapping[str, str]) -> Iterator[Inline]:
    """A citation may span several runs, as when only "Ex." is in italics. A link that the author made stays."""
    links, offset = list(citation_links(paragraph.text, anchors)), 0
    for inline in paragraph.inlines:
        if not isinstance(inline, Text):
            yield inline
            continue
        end = offset + len(inline.text)
        edges = {edge for link in links for edge in (link.start, link.end) if offset < edge < end}
        for start, stop in pairwise([offset, *sorted(edges), end]):
            href = next((page_link(one.anchor, one.page) for one in links if one.start <= start < one.end), "")
            marks = replace(inline.marks, href=inline.marks.href or href)
            yield Text(inline.text[start - offset : stop - offset], marks)
        offset = end
