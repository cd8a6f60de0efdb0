"""The letter of a packet, whichever of its three kinds it is."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape

from attestary.commands.cases.packet_text import PacketText
from attestary.commands.context import Context
from attestary.commands.files.reading import intact_bytes
from attestary.commands.ports.conversion import PAGE_BREAK, Converter, HtmlLetter, Line, page_link
from attestary.commands.ports.files import Files
from attestary.commands.ports.manuscripts import OpenManuscript
from attestary.commands.proofs.exports import images_in
from attestary.domain.cases.citation_links import CitationLink, citation_links
from attestary.domain.errors import Unprocessable
from attestary.domain.linking.edits import Edits, Jump, Look, WebLink
from attestary.domain.linking.paragraphs import LINKED, LOCKED, Paragraph, Place

_OUR_LOOK = Look(colour="1A4E9E")


def read_letter(context: Context, text: PacketText, *, files: Files) -> HtmlLetter | bytes | None:
    """Bytes are counsel's Word file. None if the packet has no letter."""
    case = text.case
    if case.letter and case.letter.document_id and case.letter_document is None:
        message = "The letter's document is deleted, or you may not read it. Restore it, or choose another letter."
        raise Unprocessable("letter_unreadable", message)
    if not text.contents.letter:
        return None
    if case.letter and case.letter.file:
        return files.read(case.id, case.letter.file.id)
    if case.letter and case.letter_document:
        html = case.letter_document.html
        rows = images_in(context.reader, context.caller, html)
        images = {src: intact_bytes(files, row.doc_id, row.file_id) for src, row in rows.items()}
        return HtmlLetter(html=html, images=images, anchors=text.anchors)
    return HtmlLetter(html=text.draft(), images={}, anchors=text.anchors)


def with_page_links(docx: bytes, anchors: Mapping[str, str], *, open_manuscript: OpenManuscript) -> bytes:
    """For binding. The links do not change how the letter looks."""
    manuscript = open_manuscript(docx)
    found = _citations(manuscript.paragraphs, anchors)
    return manuscript.write(Edits(links=[WebLink(at, page_link(link.anchor, link.page), Look()) for at, link in found]))


def letter_and_index(
    letter: HtmlLetter | bytes | None, text: PacketText, *, converter: Converter, open_manuscript: OpenManuscript
) -> bytes:
    """As a Word file, in which each citation leads to its line of the index."""
    index = [(line, anchor) for line, anchor in text.index_lines() if line.text.strip()]
    lines = [line for line, _ in index]
    if isinstance(letter, bytes):
        docx = converter.extend_docx(letter, lines)
    else:
        front = letter.html + PAGE_BREAK if letter else text.title_block()
        docx = converter.export_docx(front + "".join(map(_as_html, lines)), text.title, letter.images if letter else {})
    manuscript = open_manuscript(docx)
    body = [at for at, paragraph in enumerate(manuscript.paragraphs) if paragraph.container == "body"]
    entries = dict(zip(body[-len(index) :], (anchor for _, anchor in index), strict=True))
    look = Look() if isinstance(letter, bytes) else _OUR_LOOK
    found = [(at, link) for at, link in _citations(manuscript.paragraphs, text.anchors) if at.paragraph not in entries]
    edits = Edits(
        bookmarks={_bookmark(anchor): Place(at, 0, 0) for at, anchor in entries.items() if anchor},
        links=[Jump(at, _bookmark(link.anchor), look) for at, link in found],
    )
    return manuscript.write(edits)


def _citations(paragraphs: Sequence[Paragraph], anchors: Mapping[str, str]) -> Iterator[tuple[Place, CitationLink]]:
    """One that is a link already stays as its author made it."""
    for at, paragraph in enumerate(paragraphs):
        for link in () if paragraph.container == "margin" else citation_links(paragraph.text, anchors):
            if not any(marks & (LINKED | LOCKED) for marks in paragraph.marks[link.start : link.end]):
                yield Place(at, link.start, link.end), link


def _as_html(line: Line) -> str:
    tag = f"h{line.level}" if line.level else "p"
    return f"<{tag}>{escape(line.text)}</{tag}>"


def _bookmark(anchor: str) -> str:
    return anchor.replace("-", "_")
