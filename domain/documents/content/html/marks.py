"""The marks that an element's tag and CSS put on its text."""

import re

from attestary.domain.documents.content.html.attributes import attrs_of
from attestary.domain.documents.content.html.elements import Element
from attestary.domain.documents.content.html.nodes import Attrs
from attestary.domain.documents.content.html.stylesheet import Css
from attestary.domain.documents.content.sanitising import is_safe_url

_BY_TAG = {
    **dict.fromkeys(("b", "strong", "dt"), "bold"),
    **dict.fromkeys(("i", "em", "cite", "dfn", "var"), "italic"),
    **dict.fromkeys(("u", "ins"), "underline"),
    **dict.fromkeys(("s", "del", "strike"), "strike"),
    **dict.fromkeys(("code", "kbd", "samp", "tt"), "code"),
    "sub": "subscript",
    "sup": "superscript",
}
# Word processors say with styles what others say with tags. A mark, its properties, and the values that set it.
_BY_CSS = (
    ("bold", ("font-weight", "font"), re.compile(r"\b(?:bold|bolder|[6-9]\d\d)(?![\w%./])")),
    ("italic", ("font-style", "font"), re.compile("italic|oblique")),
    ("underline", ("text-decoration", "text-decoration-line"), re.compile("underline")),
    ("strike", ("text-decoration", "text-decoration-line"), re.compile("line-through")),
    ("subscript", ("vertical-align",), re.compile("sub")),
    ("superscript", ("vertical-align",), re.compile("super")),
)
_NOT_BOLD = re.compile(r"normal|lighter|initial|[1-5]\d\d")
_COLOUR = re.compile(r"#[0-9a-f]{3,8}|[a-z]+|(?:rgb|hsl)a?\([^()]*\)")
_NO_COLOUR = re.compile(
    "auto|currentcolor|inherit|initial|none|revert|transparent|unset|white|window|#fff.?|#ffffff(?:..)?|#...0|#......00"
    r"|rgba?\(255,255,255\b.*|hsla?\([^,]*,[^,]*,100%.*|\w+\((?:[^,]*,){3}[0.]+\)"
)


def marks_within(element: Element, css: Css, outer: Attrs) -> Attrs:
    marks = dict(outer)
    if element.tag in _BY_TAG:
        _set(marks, _BY_TAG[element.tag])
    elif element.tag == "a":
        marks |= _link(element)
    elif element.tag in ("mark", "span"):
        marks |= _highlight(element, css)
    if not css:
        return marks
    for name, properties, values in _BY_CSS:
        if values.search(next((css[each] for each in properties if each in css), "")):
            _set(marks, name)
    if _NOT_BOLD.fullmatch(css.get("font-weight", "")):
        marks.pop("bold", None)
    if css.get("font-style") in ("normal", "initial"):
        marks.pop("italic", None)
    return marks


def _set(marks: Attrs, name: str) -> None:
    """The innermost comes last, for a page, where text cannot be both raised and lowered."""
    marks.pop(name, None)
    marks[name] = {}


def _link(element: Element) -> Attrs:
    if element.get("data-doc-id"):
        return {"docLink": attrs_of("docLink", element)}
    href = element.get("href")
    return {"link": attrs_of("link", element)} if href and is_safe_url(href) else {}


def _highlight(element: Element, css: Css) -> Attrs:
    stated = element.get("data-color") or css.get("background-color") or css.get("background", "")
    colour = stated.lower().replace(", ", ",").strip()
    if _COLOUR.fullmatch(colour) and not _NO_COLOUR.fullmatch(colour):
        return {"highlight": {"color": colour}}
    return {"highlight": {}} if element.tag == "mark" else {}
