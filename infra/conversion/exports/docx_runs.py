"""The content of a Word paragraph: text, links, bookmarks and pictures."""

import re
from collections.abc import Sequence
from html import escape
from itertools import count, groupby

from attestary.infra.conversion.content.blocks import Anchor, Inline, Marks, Picture, Text, anchors_in, href_of
from attestary.infra.conversion.content.characters import RIGHT_TO_LEFT
from attestary.infra.conversion.content.html_marks import YELLOW
from attestary.infra.conversion.exports.document import LINK_COLOUR, Document, outside_address
from attestary.infra.conversion.exports.docx_styles import BOLD, ITALIC, shading

_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_EMUS_PER_POINT = 12700
_TEXT = '<w:t xml:space="preserve">'
_NEUTRAL = r"[\W\d_]"
# Word orders by run, so spaces and signs must be in a right-to-left run to go that way.
_IN_LEFT_TO_RIGHT = re.compile(rf"([{RIGHT_TO_LEFT}]+(?:{_NEUTRAL}{{1,20}}[{RIGHT_TO_LEFT}]+)*)")
_IN_RIGHT_TO_LEFT = re.compile(rf"(^{_NEUTRAL}+$|{_NEUTRAL}{{0,20}}[{RIGHT_TO_LEFT}][\W\d_{RIGHT_TO_LEFT}]*)")


class Runs:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._serial = count(1)
        # Word takes only short names of one word, and hides those that open with an underscore.
        self._bookmarks = {name: f"_Ref{n:09}" for n, name in enumerate(anchors_in(document.blocks), 1)}
        self.media = {src: f"media/image{n}.{each.extension}" for n, (src, each) in enumerate(document.bitmaps.items())}
        self.relationships: dict[tuple[str, str], str] = {}  # Ids by kind and target.

    def relate(self, kind: str, target: str) -> str:
        return self.relationships.setdefault((kind, target), f"rId{len(self.relationships) + 1}")

    def write(self, inlines: Sequence[Inline], room: float, font: str, is_right_to_left: bool) -> str:
        xml = ""
        for href, group in groupby(inlines, href_of):
            target = ""
            if anchor := self._document.anchor_of(href):
                target = f'w:anchor="{self._bookmarks[anchor]}"'
            elif address := outside_address(href):
                target = f'r:id="{self.relate("hyperlink", address)}"'
            content = ""
            for inline in group:
                if isinstance(inline, Text):
                    content += _text(inline.text, _properties(inline.marks, bool(target), font), is_right_to_left)
                else:
                    content += self._bookmark(inline) if isinstance(inline, Anchor) else self._picture(inline, room)
            xml += f"<w:hyperlink {target}>{content}</w:hyperlink>" if target else content
        return xml

    def _bookmark(self, anchor: Anchor) -> str:
        number = f'w:id="{next(self._serial)}"'
        return f'<w:bookmarkStart {number} w:name="{self._bookmarks[anchor.id]}"/><w:bookmarkEnd {number}/>'

    def _picture(self, picture: Picture, room: float) -> str:
        width, height = (round(side * _EMUS_PER_POINT) for side in self._document.size_of(picture, room))
        extent, number = f'cx="{width}" cy="{height}"', next(self._serial)
        names = f'id="{number}" name="Picture {number}" descr="{escape(picture.alt)}"'
        return (
            f'<w:r><w:drawing><wp:inline xmlns:wp="{_DRAWING}/wordprocessingDrawing" xmlns:a="{_DRAWING}/main" '
            'distT="0" distB="0" distL="0" distR="0">'
            f'<wp:extent {extent}/><wp:docPr {names}/><a:graphic><a:graphicData uri="{_DRAWING}/picture">'
            f'<pic:pic xmlns:pic="{_DRAWING}/picture"><pic:nvPicPr><pic:cNvPr {names}/><pic:cNvPicPr/></pic:nvPicPr>'
            f'<pic:blipFill><a:blip r:embed="{self.relate("image", self.media[picture.src])}"/>'
            "<a:stretch><a:fillRect/></a:stretch></pic:blipFill>"
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {extent}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )


def _properties(marks: Marks, is_link: bool, font: str) -> str:
    """In the order that the schema demands."""
    style = "HTMLCode" if marks.code else "Hyperlink" if is_link else ""
    properties = (
        f'<w:rStyle w:val="{style}"/>' if style else "",
        BOLD * marks.bold + ITALIC * marks.italic + "<w:strike/>" * marks.strike,
        f'<w:color w:val="{LINK_COLOUR}"/>' * (is_link and marks.code) + font,
        '<w:highlight w:val="yellow"/>' * (marks.highlight == YELLOW) + '<w:u w:val="single"/>' * marks.underline,
        shading(marks.highlight) if marks.highlight not in ("", YELLOW) else "",
        f'<w:vertAlign w:val="{"sub" if marks.script == "sub" else "super"}script"/>' if marks.script else "",
    )
    return "".join(properties)


def _text(text: str, properties: str, is_right_to_left: bool) -> str:
    xml = ""
    for position, piece in enumerate((_IN_RIGHT_TO_LEFT if is_right_to_left else _IN_LEFT_TO_RIGHT).split(text)):
        content = (
            escape(piece, quote=False).replace("\n", f"</w:t><w:br/>{_TEXT}").replace("\t", f"</w:t><w:tab/>{_TEXT}")
        )
        stated = properties + "<w:rtl/>" * (position % 2)
        if piece:
            xml += f"<w:r>{f'<w:rPr>{stated}</w:rPr>' if stated else ''}{_TEXT}{content}</w:t></w:r>"
    return xml
