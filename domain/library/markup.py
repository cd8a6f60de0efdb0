"""Publishers' HTML and JATS in a title or an abstract, as plain text. Other angle brackets are the text's own."""

import re
from html import unescape

_ATTRIBUTES = r"""(?:\s+[\w:-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'))*\s*"""
_BLOCKS = {"p", "div", "sec", "title", "h1", "h2", "h3", "h4", "li", "list-item", "br", "abstract"}
_SPANS = {*("i", "b", "u", "em", "strong", "italic", "bold", "sub", "inf", "sup", "sc", "scp", "span", "a", "ul", "ol")}
_TAG = re.compile(rf"(?i)<(/?)((?:jats|mml|ns\d):)?([a-z][\w-]*){_ATTRIBUTES}(/?)>")
_LABEL = re.compile(r"(?i)^\s*<((?:jats:)?title)>\s*(?:abstract|summary)\W?\s*</\1>")
_SUPERSCRIPT = re.compile(r"(?i)<((?:jats:)?sup)>([^<>]*)</\1>")
_ENTITY = re.compile(r"&(?:[A-Za-z]\w{1,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});")
_RAISED = dict(zip("0123456789+-−–()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁽⁾", strict=True))


def without_markup(text: str) -> str:
    if "<" in text:
        closed = {tag[3].lower() for tag in _TAG.finditer(text) if tag[1] or tag[4]} | {"p", "br"}

        def plain(tag: re.Match[str]) -> str:
            name = tag[3].lower()
            is_markup = tag[2] or (name in closed and name in _BLOCKS | _SPANS)
            return tag[0] if not is_markup else "\n" if name in _BLOCKS else ""

        text = _TAG.sub(plain, _SUPERSCRIPT.sub(lambda found: raised(found[2]) or found[2], _LABEL.sub("", text)))
    return _ENTITY.sub(lambda entity: unescape(entity[0]), text) if "&" in text else text


def raised(text: str) -> str | None:
    """A figure in superscript characters, so that ten to the fifth is not 105. None if it is no figure."""
    return "".join(map(_RAISED.__getitem__, text)) if set(text) <= _RAISED.keys() else None
