"""HTML as the tree of elements that a browser would make of it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from html.parser import HTMLParser

import nh3

from attestary.domain.documents.content.sanitising import KEPT_ATTRIBUTES, SAFE_SCHEMES
from attestary.domain.errors import Invalid

DEEPEST_ELEMENT = 250

_TAG_NAME = re.compile(r"<([a-zA-Z][^\s/<>]*)")
_IMPLIED = {"br", "colgroup", "img", "p", "tbody", "tr"}  # The parser adds these of itself.
_DROPPED_WHOLE = {"noembed", "noframes", "noscript", "script", "template"}
_UNWRAPPED = {"plaintext", "xmp"}  # With their tags, their text would be written out unescaped.
_PICTURE_SCHEMES = {"blob", "cid", "data", "file"}  # An export may be handed a picture under any such name.
VOID = {
    *("area", "base", "basefont", "bgsound", "br", "col", "embed", "frame", "hr"),
    *("img", "input", "keygen", "link", "meta", "param", "source", "track", "wbr"),
}
_ATTRIBUTES = {*KEPT_ATTRIBUTES, "aria-checked", "aria-roledescription", "checked", "colwidth", "id", "name", "open"}


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    children: list["Element | str"]
    parent: "Element | None" = None

    def get(self, name: str) -> str:
        return self.attributes.get(name, "")

    @property
    def text(self) -> str:
        return "".join([child if isinstance(child, str) else child.text for child in self.children])

    def descendants(self) -> Iterator["Element"]:
        """In the order of the source."""
        waiting = self.children[::-1]
        while waiting:
            if isinstance(child := waiting.pop(), Element):
                yield child
                waiting += reversed(child.children)


def parse_html(html: str) -> Element:
    """nh3 follows the standard's rules for careless HTML, and writes it out again with every tag closed in order.

    It is asked to keep all tags, as any of them may hide or style its text.
    """
    tags = {name.lower() for name in set(_TAG_NAME.findall(html))}
    well_formed = nh3.clean(
        html.removeprefix("\ufeff"),
        tags=(tags | _IMPLIED) - _DROPPED_WHOLE - _UNWRAPPED,
        clean_content_tags=_DROPPED_WHOLE,
        attributes={"*": _ATTRIBUTES},
        generic_attribute_prefixes={"data-"},
        url_schemes=SAFE_SCHEMES | _PICTURE_SCHEMES,
        link_rel=None,
    )
    builder = _TreeBuilder()
    builder.feed(well_formed)
    builder.close()
    return builder.root


class _TreeBuilder(HTMLParser):
    CDATA_CONTENT_ELEMENTS = ("iframe", "style")  # type: ignore[misc]

    def __init__(self) -> None:
        super().__init__()
        self.root = Element("body", attributes={}, children=[])
        self._open = [self.root]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        parent = self._open[-1]
        element = Element(tag, attributes={name: value or "" for name, value in attrs}, children=[], parent=parent)
        parent.children.append(element)
        if tag not in VOID:
            self._open.append(element)
        if len(self._open) > DEEPEST_ELEMENT:
            raise Invalid("html_too_deep", f"The HTML nests more than {DEEPEST_ELEMENT} elements in each other.")

    def handle_endtag(self, tag: str) -> None:
        if len(self._open) > 1 and self._open[-1].tag == tag:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        self._open[-1].children.append(data)
