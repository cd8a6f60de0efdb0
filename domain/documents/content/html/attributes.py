"""Which node an element stands for, and with which attributes."""

import re

from attestary.domain.documents.content.html.elements import Element
from attestary.domain.documents.content.html.nodes import Attrs
from attestary.domain.documents.content.html.stylesheet import Css
from attestary.domain.documents.content.schema import ALIGNMENTS, ATTRIBUTES, COUNTS, NODE_TAGS, TYPED_NODES

_BY_TAG = {tag: name for name, tag in NODE_TAGS.items()} | {f"h{level}": "heading" for level in range(1, 7)}
_BY_DATA_TYPE = {marker: name for name, marker in TYPED_NODES.items()}
_NUMERALS = {"lower-alpha": "a", "upper-alpha": "A", "lower-roman": "i", "upper-roman": "I"}
_COUNT = re.compile(r"\s*([0-9]{1,9})(?:\.\d*)?\s*")
_CSS_WIDTH = re.compile(r"([0-9]{1,6})(?:\.\d*)?(?:px|(%))")
_PAGE_BREAK_NAME = re.compile(r"(?i)\bpage-?break(?![\w-])")
_MOST_SPANNED = 1000


def node_type_of(element: Element) -> str | None:
    tag = element.tag
    name = _BY_DATA_TYPE.get((tag, element.get("data-type"))) or _BY_TAG.get(tag)
    if name or tag not in ("div", "span"):
        return name
    # We write a live editor's own types as `data-node`.
    name = element.get("data-node") or ("columnSection" if "data-columns" in element.attributes else None)
    return None if name == "image" else name


def attrs_of(name: str, element: Element) -> Attrs:
    """Those that the schema lists for this node or mark."""
    attrs: Attrs = {key: element.get(html) for key, html in ATTRIBUTES.get(name, {}).items() if element.get(html)}
    for key in COUNTS & attrs.keys():
        if count := _COUNT.fullmatch(attrs.pop(key)):
            attrs[key] = int(count[1]) if key == "start" else max(1, min(int(count[1]), _MOST_SPANNED))
    return attrs


def box_attrs(name: str, element: Element, css: Css) -> Attrs:
    attrs = attrs_of(name, element)
    if name == "orderedList" and (numerals := _NUMERALS.get(css.get("list-style-type", ""))):
        attrs["type"] = numerals
    if element.tag in ("td", "th") and element.get("colwidth"):
        attrs["colwidth"] = element.get("colwidth")
    if element.tag == "li":
        stated = element.attributes.get("data-checked", element.attributes.get("aria-checked"))
        if stated is not None:
            attrs["checked"] = stated in ("", "true")
    return attrs


def image_attrs(element: Element, css: Css) -> Attrs:
    attrs = attrs_of("image", element)
    if element.get("data-width"):
        attrs["width"] = element.get("data-width")
    elif styled := _CSS_WIDTH.fullmatch(css.get("width", "")):
        width = styled[1] + (styled[2] or "")
        if attrs.get("width", width) != width:
            attrs.pop("height", None)  # It went with the other width.
        attrs["width"] = width
    return attrs


def alignment_of(element: Element, css: Css) -> str:
    # On these two, `align` places the element itself.
    stated = "" if element.tag in ("table", "img") else element.get("align").lower()
    alignment = css.get("text-align") or stated or element.tag  # The tag may be <center>.
    return alignment if alignment in ALIGNMENTS else ""


def page_breaks_of(element: Element, css: Css) -> tuple[bool, bool]:
    """Whether a page ends before it, and whether one ends after it."""
    if not (css or element.attributes):
        return False, False
    before, after = (
        (css.get(f"page-break-{side}") or css.get(f"break-{side}")) in ("always", "page")
        for side in ("before", "after")
    )
    is_named = bool(_PAGE_BREAK_NAME.search(f"{element.get('data-type')} {element.get('class')}"))
    return before or (not after and (is_named or "data-page-break" in element.attributes)), after
