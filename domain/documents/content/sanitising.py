"""Leaves only HTML that cannot run script."""

import re
from functools import cache

import nh3

from attestary.domain.documents.content.schema import ATTRIBUTES
from attestary.domain.errors import Invalid, TooLarge

DEEPEST_HTML = 200
MOST_TAGS = 200_000
SAFE_SCHEMES = {"http", "https", "mailto", "tel", "ftp"}
KEPT_ATTRIBUTES = {
    *("align", "class", "dir", "hidden", "lang", "style"),
    *(name for names in ATTRIBUTES.values() for name in names.values()),
}

_TAGS = nh3.ALLOWED_TAGS - {"area", "map"} | {"address", "main", "section", "tfoot"}
_DROPPED_WHOLE = {"script", "style", "title", "template", "noscript", "iframe", "object", "svg", "noembed", "noframes"}
_STYLES = {
    *("background-color", "break-after", "break-before", "color", "display", "font", "font-style", "font-weight"),
    *("height", "list-style-type", "mso-hide", "page-break-after", "page-break-before", "text-align"),
    *("text-decoration", "text-decoration-line", "vertical-align", "visibility", "white-space", "width"),
}
_SCHEME = re.compile(r"([^/?#:]*):")
_IGNORED_IN_URLS = re.compile(r"[\x00-\x20]")
_PICTURE = re.compile(r"data:image/(png|jpeg|gif|webp|bmp);base64,", re.IGNORECASE)
_TAG = re.compile(r"<(/?)([a-zA-Z][^\s/<>]*)")
_NEED_NO_END = {
    *("area", "base", "br", "col", "colgroup", "dd", "dt", "embed", "hr", "img", "input", "li"),
    *("link", "meta", "option", "p", "param", "source", "tbody", "td", "th", "thead", "tr", "wbr"),
}


def is_safe_url(url: str, is_image: bool = False) -> bool:
    scheme = _SCHEME.match(_IGNORED_IN_URLS.sub("", url))
    return not scheme or scheme[1].lower() in SAFE_SCHEMES or (is_image and bool(_PICTURE.match(url)))


def sanitised(html: str) -> str:
    refuse_oversized(html)
    return _cleaner().clean(html.removeprefix("\ufeff"))


def refuse_oversized(html: str) -> None:
    """For HTML that is parsed in the server's own process."""
    if html.count("<") - html.count("</") > MOST_TAGS:
        raise TooLarge("too_large", f"The HTML has more than {MOST_TAGS:,} elements.")
    _refuse_deep_nesting(html)


@cache
def _cleaner() -> nh3.Cleaner:
    return nh3.Cleaner(
        tags=_TAGS,
        clean_content_tags=_DROPPED_WHOLE,
        attributes={"*": KEPT_ATTRIBUTES},
        generic_attribute_prefixes={"data-"},
        attribute_filter=_attribute,
        filter_style_properties=_STYLES,
        url_schemes={*SAFE_SCHEMES, "data"},
        link_rel=None,
    )


def _attribute(tag: str, name: str, value: str) -> str | None:
    return value if name not in ("href", "src") or is_safe_url(value, is_image=tag == "img") else None


def _refuse_deep_nesting(html: str) -> None:
    """An HTML parser's time grows with the square of the depth."""
    unclosed: list[str] = []
    for tag in _TAG.finditer(html):
        if (name := tag[2].lower()) in _NEED_NO_END:
            continue
        if not tag[1]:
            unclosed.append(name)
        elif name in unclosed:
            while unclosed.pop() != name:
                pass
        if len(unclosed) > DEEPEST_HTML:
            raise Invalid("html_too_deep", f"The HTML nests deeper than {DEEPEST_HTML} levels.")
