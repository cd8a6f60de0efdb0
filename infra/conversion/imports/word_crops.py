"""How each picture of a Word file is cropped. Mammoth reports only its description, so a tag travels in that."""

import re
from xml.sax.saxutils import quoteattr

from lxml import etree

from attestary.infra.conversion.imports.cropping import Crop
from attestary.infra.docx.markup import Dialect, Element

_EDGE = "\U0010fffc"  # For private use, and in no font.
_TAGGED = re.compile(rf"{_EDGE}(\d+){_EDGE}(.*)", re.DOTALL)
_AMOUNT = re.compile(r"(-?\d{0,9}\.?\d{1,20})([%f]?)")
_DRAWING = """<inline xmlns="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing"
    xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"
    xmlns:pic="http://schemas.openxmlformats.org/drawingml/2006/picture"
    xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
  <docPr descr="{tag}"/>
  <a:graphic><a:graphicData>
    <pic:pic><pic:blipFill><a:blip r:embed={source}/></pic:blipFill></pic:pic>
  </a:graphicData></a:graphic>
</inline>"""


class Crops:
    def __init__(self) -> None:
        self._crops: list[Crop] = []

    def tag_pictures(self, root: Element, w: Dialect) -> None:
        for about in root.iter("{*}docPr"):
            for graphic in about.itersiblings("{*}graphic"):
                if (sides := graphic.find("{*}graphicData/{*}pic/{*}blipFill/{*}srcRect")) is not None:
                    crop = Crop(*(_share(sides.get(side, ""), whole=100_000) for side in "ltrb"))
                    about.set("descr", self._tag(crop) + (about.get("descr", "").strip() or about.get("title", "")))
        for picture in list(root.iter("{*}imagedata")):  # As Word 2003 wrote one. Mammoth reads no description there.
            crop = Crop(*(_share(picture.get(f"crop{side}", ""), whole=1) for side in Crop._fields))
            if max(crop) > 0 and (source := picture.get(f"{{{w.relationships}}}id")):
                picture.addnext(etree.fromstring(_DRAWING.format(tag=self._tag(crop), source=quoteattr(source))))
                picture.attrib.clear()

    def read(self, description: str) -> tuple[Crop, str]:
        """The crop, and the description without its tag."""
        found = _TAGGED.fullmatch(description)
        return (self._crops[int(found[1])], found[2]) if found else (Crop(0, 0, 0, 0), description)

    def _tag(self, crop: Crop) -> str:
        self._crops.append(crop)
        return f"{_EDGE}{len(self._crops) - 1}{_EDGE}"


def _share(amount: str, whole: int) -> float:
    found = _AMOUNT.fullmatch(amount.strip())
    return float(found[1]) / {"%": 100, "f": 65_536, "": whole}[found[2]] if found else 0
