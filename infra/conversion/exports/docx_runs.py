"""The content of a Word paragraph: text, links, bookmarks and pictures."""

import re
from collections.abc import Sequence
from copy import deepcopy
from functools import lru_cache
from itertools import count, groupby
from typing import Any

from docx.enum.text import WD_COLOR_INDEX
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.parser import OxmlElement
from docx.oxml.shape import CT_Inline
from docx.parts.document import DocumentPart
from docx.parts.image import ImagePart
from docx.shared import Pt, RGBColor
from docx.text.font import Font

from attestary.infra.conversion.content.blocks import YELLOW, Anchor, Inline, Marks, Picture, Text, anchors_in, href_of
from attestary.infra.conversion.content.characters import RIGHT_TO_LEFT
from attestary.infra.conversion.exports.document import LINK_COLOUR, Document, outside_address
from attestary.infra.conversion.exports.docx_elements import append, append_shading, set_size

_NEUTRAL = r"[\W\d_]"
# Word orders by run, so spaces and signs must be in a right-to-left run to go that way.
_IN_LEFT_TO_RIGHT = re.compile(rf"([{RIGHT_TO_LEFT}]+(?:{_NEUTRAL}{{1,20}}[{RIGHT_TO_LEFT}]+)*)")
_IN_RIGHT_TO_LEFT = re.compile(rf"(^{_NEUTRAL}+$|{_NEUTRAL}{{0,20}}[{RIGHT_TO_LEFT}][\W\d_{RIGHT_TO_LEFT}]*)")


class RunWriter:
    """It counts its own ids: python-docx would search the whole document for each link's and each picture's."""

    def __init__(self, part: DocumentPart, document: Document) -> None:
        self._part = part
        self._document = document
        self._ids = count(1)
        # Word takes only short names of one word, and hides those that open with an underscore.
        self._bookmarks = {name: f"_Ref{n:09}" for n, name in enumerate(anchors_in(document.blocks), 1)}
        self._link_ids: dict[str, str] = {}  # By address.
        self._image_ids: dict[str, str] = {}  # By `src`.
        for number, (src, bitmap) in enumerate(document.bitmaps.items()):
            name = PackURI(f"/word/media/image{number}.{bitmap.extension}")
            image = ImagePart(name, f"image/{bitmap.extension}", bitmap.data)
            self._image_ids[src] = self._relate(RELATIONSHIP_TYPE.IMAGE, image)

    def write(
        self, paragraph: Any, inlines: Sequence[Inline], *, width: float, type_size: float, right_to_left: bool
    ) -> None:
        directions = _IN_RIGHT_TO_LEFT if right_to_left else _IN_LEFT_TO_RIGHT
        for href, group in groupby(inlines, href_of):
            link = self._append_link(paragraph, href)
            parent = paragraph if link is None else link
            for inline in group:
                match inline:
                    case Text():
                        _append_text(parent, inline, directions, is_link=link is not None, type_size=type_size)
                    case Anchor():
                        self._append_bookmark(parent, inline)
                    case Picture():
                        self._append_picture(parent, inline, width)

    def _append_link(self, paragraph: Any, href: str) -> Any | None:
        """None if the address leads nowhere."""
        if anchor := self._document.anchor_of(href):
            return append(paragraph, "w:hyperlink", anchor=self._bookmarks[anchor])
        if not (address := outside_address(href)):
            return None
        if address not in self._link_ids:
            self._link_ids[address] = self._relate(RELATIONSHIP_TYPE.HYPERLINK, address)
        link = append(paragraph, "w:hyperlink")
        link.rId = self._link_ids[address]
        return link

    def _append_bookmark(self, parent: Any, anchor: Anchor) -> None:
        number = next(self._ids)
        append(parent, "w:bookmarkStart", id=number, name=self._bookmarks[anchor.id])
        append(parent, "w:bookmarkEnd", id=number)

    def _append_picture(self, parent: Any, picture: Picture, available_width: float) -> None:
        width, height = self._document.size_of(picture, available_width)
        number = next(self._ids)
        inline = CT_Inline.new_pic_inline(
            shape_id=number, rId=self._image_ids[picture.src], filename=f"Picture {number}", cx=Pt(width), cy=Pt(height)
        )
        inline.docPr.set("descr", picture.alt)
        for distance in ("distT", "distB", "distL", "distR"):  # From the text around it.
            inline.set(distance, "0")
        append(parent, "w:r").add_drawing(inline)

    def _relate(self, kind: str, target: Part | str) -> str:
        relationship_id = f"rId{len(self._part.rels) + 1}"
        self._part.rels.add_relationship(kind, target, relationship_id, is_external=isinstance(target, str))
        return relationship_id


def _append_text(parent: Any, text: Text, directions: re.Pattern[str], *, is_link: bool, type_size: float) -> None:
    """`directions` splits the text so that every second piece runs from right to left."""
    for position, piece in enumerate(directions.split(text.text)):
        if not piece:
            continue
        run = deepcopy(_empty_run(text.marks, is_link=is_link, type_size=type_size, right_to_left=position % 2 == 1))
        parent.append(run)
        if "\n" in piece or "\t" in piece:
            run.text = piece  # It makes these into elements, and so goes letter by letter.
        else:
            run.add_t(piece)


@lru_cache(maxsize=1024)
def _empty_run(marks: Marks, *, is_link: bool, type_size: float, right_to_left: bool) -> Any:
    """To be copied, which is many times faster than setting the properties again."""
    run: Any = OxmlElement("w:r")
    font = Font(run)
    if marks.code or is_link:
        run.style = "HTMLCode" if marks.code else "Hyperlink"
    # False would turn off what the style turns on. None leaves it be.
    font.bold = font.cs_bold = marks.bold or None
    font.italic = font.cs_italic = marks.italic or None
    font.strike = marks.strike or None
    if marks.code and is_link:  # A run has only one style.
        font.color.rgb = RGBColor.from_string(LINK_COLOUR)
    if type_size:
        set_size(font, type_size)
    if marks.underline:
        font.underline = True
    if marks.highlight == YELLOW:
        font.highlight_color = WD_COLOR_INDEX.YELLOW
    elif marks.highlight:  # Word highlights in only a few colours.
        append_shading(run.get_or_add_rPr(), marks.highlight)
    if marks.script:
        font.subscript, font.superscript = marks.script == "sub", marks.script == "sup"
    font.rtl = right_to_left or None
    if len(run.rPr) == 0:
        run.remove(run.rPr)
    return run
