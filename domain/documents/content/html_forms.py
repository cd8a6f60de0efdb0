"""What an HTML tag means, in the editor's terms."""

import re
from typing import Any

from attestary.domain.documents.content.flow import Form
from attestary.domain.documents.content.schema import ALIGNMENTS, ATTRIBUTES, COUNTS, MARK_TAGS, NODE_TAGS, TYPED_NODES

Attributes = dict[str, str]

_NODES = {tag: name for name, tag in NODE_TAGS.items()}
_TYPED = {marker: name for name, marker in TYPED_NODES.items()}
_HEADINGS = {f"h{level}": level for level in range(1, 7)}
_MARKS = {tag: name for name, tag in MARK_TAGS.items() if tag != "a"} | {
    **dict.fromkeys(("i", "cite", "var", "dfn"), "italic"),
    **dict.fromkeys(("del", "strike"), "strike"),
    **dict.fromkeys(("kbd", "samp", "tt"), "code"),
    "b": "bold",
    "ins": "underline",
}
# Word processors say with styles what others say with tags.
_STYLED = {
    "bold": re.compile(r"font-weight:\s*(bold|[6-9]00)"),
    "italic": re.compile(r"font-style:\s*italic"),
    "underline": re.compile(r"text-decoration:[^;]*underline"),
    "strike": re.compile(r"text-decoration:[^;]*line-through"),
    "superscript": re.compile(r"vertical-align:\s*super"),
    "subscript": re.compile(r"vertical-align:\s*sub"),
}
_NOT_BOLD = re.compile(r"font-weight:\s*(normal|[1-4]00)")
_ALIGNED = re.compile(r"text-align:\s*(\w+)")


def node_of(tag: str, given: Attributes) -> Form | None:
    if tag in _HEADINGS:
        return Form("heading", {"level": _HEADINGS[tag], **_alignment(given)})
    name = _TYPED.get((tag, given.get("data-type", ""))) or _NODES.get(tag)
    if tag in ("div", "span"):
        name = name or given.get("data-node") or ("columnSection" if "data-columns" in given else None)
    if name is None or (name == "image" and not given.get("src")):
        return None
    return Form(name, _alignment(given) if name == "paragraph" else _attributes(name, given))


def marks_within(outer: dict[str, Any], tag: str, given: Attributes) -> dict[str, Any]:
    marks = dict(outer)
    if tag in _MARKS:
        marks[_MARKS[tag]] = {}
    elif tag == "a" and (name := "docLink" if given.get("data-doc-id") else given.get("href") and "link"):
        marks[name] = _attributes(name, given)
    if style := given.get("style", "").lower():
        marks |= {name: {} for name, pattern in _STYLED.items() if pattern.search(style)}
        if _NOT_BOLD.search(style):
            marks.pop("bold", None)
    return marks


def _attributes(name: str, given: Attributes) -> dict[str, Any]:
    found: dict[str, Any] = {key: given[html] for key, html in ATTRIBUTES.get(name, {}).items() if given.get(html)}
    for key in COUNTS & found.keys():
        if re.fullmatch("[0-9]{1,9}", count := found.pop(key)):
            found[key] = int(count) if key == "start" else max(1, min(int(count), 1000))
    if name == "image" and given.get("data-width"):
        found["width"] = given["data-width"]
    if name == "taskItem":
        found["checked"] = given.get("data-checked") in ("", "true")
    return found


def _alignment(given: Attributes) -> dict[str, Any]:
    styled = _ALIGNED.search(given.get("style", "").lower())
    alignment = styled[1] if styled else given.get("align", "").lower()
    return {"textAlign": alignment} if alignment in ALIGNMENTS else {}
