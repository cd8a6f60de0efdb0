"""Reads the links, fields, equations, pictures and check boxes that a view of a Word file shows."""

import re
import unicodedata
from collections.abc import Iterator
from urllib.parse import unquote

from attestary.domain.hashes import digest
from attestary.domain.negotiation.particulars import Kind, Particular
from attestary.domain.negotiation.text import LINK
from attestary.infra.docx.equations import linear
from attestary.infra.docx.markup import FALLBACK, Element
from attestary.infra.docx.negotiation.pieces import Piece
from attestary.infra.docx.negotiation.runs import Runs
from attestary.infra.docx.negotiation.stories import Stories
from attestary.infra.docx.negotiation.viewing import View

_LINK_FIELD = re.compile(r'\s*HYPERLINK\s+"?([^"\s\\][^"]*?)(?:"|\s|$)', re.IGNORECASE)
_PLAIN_SIGNS = str.maketrans("\u2212\u2217", "-*")
# Fields that hold what a person wrote or ticked, or that only list the document's own headings.
_UNCOMPUTED = ("HYPERLINK", "TOC", "FORMTEXT", "FORMCHECKBOX")


def particulars_in(stories: Stories, runs: Runs, view: View) -> Iterator[Particular]:
    w = stories.w
    signs = w.hyperlink, w.instrText, w.fldSimple, w.drawing, w.pict, w.object, f"{w.math}oMath"
    holders = {
        paragraph
        for root in stories.roots.values()
        for sign in root.iter(*signs)
        for paragraph in sign.iterancestors(w.p)
    }
    for line in view.lines:
        if not holders.isdisjoint(line.source):
            for placed in runs.shown(view, line):
                found = _of_words(placed.piece) if placed.piece.text else _of_object(stories, placed.piece.node)
                yield from (Particular(kind, placed.start, placed.end, value) for kind, value in found)


def _of_words(piece: Piece) -> Iterator[tuple[Kind, str]]:
    """Programs write a link as a field or as an element, and rewrite a field's switches."""
    code = piece.field.code if piece.field else ""
    addresses = [mark.removeprefix(LINK) for mark in piece.marks if mark.startswith(LINK)]
    if written := _LINK_FIELD.match(code):
        addresses.append(written[1])
    if addresses:
        yield "link", unquote(addresses[0]).partition("#")[0].rstrip("/")
    words = code.partition("\\")[0].replace('"', " ").upper().split()
    if words and words[0] not in _UNCOMPUTED:
        yield "field", " ".join(words)


def _of_object(stories: Stories, node: Element) -> Iterator[tuple[Kind, str]]:
    w = stories.w
    for equation in node.iter(f"{w.math}oMath"):
        yield "equation", "".join(unicodedata.normalize("NFKC", linear(equation)).translate(_PLAIN_SIGNS).split())
    for box in node.iter(w.checkBox):
        state = next((one for tag in (w.checked, w.default) for one in box.iterchildren(tag)), None)
        is_ticked = state is not None and state.get(w.val) not in ("0", "false", "off")
        yield "check box", "ticked" if is_ticked else "not ticked"
    for image in node.iter("{*}blip", "{*}imagedata"):
        part_id = image.get(f"{{{w.relationships}}}embed") or image.get(f"{{{w.relationships}}}id")
        if next(image.iterancestors(FALLBACK), None) is None and (content := stories.picture(image, part_id)):
            yield "picture", digest(content)
