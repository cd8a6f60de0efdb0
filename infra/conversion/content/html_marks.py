"""What an element's name, attributes and CSS say about its text."""

import re
from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace
from PIL import ImageColor

from attestary.infra.conversion.content.blocks import Align, Marks

YELLOW = "ffff00"

_BY_TAG: dict[str, dict[str, Any]] = {
    **{tag: {"bold": True} for tag in ("b", "strong", "dt")},
    **{tag: {"italic": True} for tag in ("i", "em", "cite", "dfn", "var")},
    **{tag: {"underline": True} for tag in ("u", "ins")},
    **{tag: {"strike": True} for tag in ("s", "del", "strike")},
    **{tag: {"code": True} for tag in ("code", "kbd", "samp", "tt")},
    "sub": {"script": "sub"},
    "sup": {"script": "sup"},
}
_ALIGNMENTS: dict[str, Align] = {"left": "left", "center": "center", "right": "right", "justify": "justify"}
_SAFE_ADDRESS = re.compile(r"(?i)(?:https?://|ftp://|mailto:|tel:|#)\S.{0,4000}")
_BARE_HOST = re.compile(r"(?i)www\.[\w-]+\.")
_CLASS_RULE = re.compile(r"(?:^|(?<=[}>]))\s*\w*\.([\w-]+)\s*\{([^{}]*)\}")


def declarations(css: str) -> dict[str, str]:
    pairs = (declaration.partition(":") for declaration in css.lower().replace("!important", "").split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if value}


def class_rules(stylesheet: str) -> dict[str, dict[str, str]]:
    """Word processors save emphasis as rules of one class each. No other selector is read."""
    return {name: declarations(body) for name, body in _CLASS_RULE.findall(stylesheet)}


def marks_of(tag: str, attributes: Mapping[str, str], css: Mapping[str, str], marks: Marks) -> Marks:
    changes = dict(_BY_TAG.get(tag, ()))
    if tag == "a" and (href := safe_address(attributes.get("href", ""))):
        changes["href"] = href
    if tag in ("mark", "span"):
        colour = _colour(attributes.get("data-color") or css.get("background-color") or css.get("background", ""))
        if colour or tag == "mark":
            changes["highlight"] = colour or YELLOW
    if weight := css.get("font-weight"):
        changes["bold"] = weight in ("bold", "bolder", "600", "700", "800", "900")
    if slant := css.get("font-style"):
        changes["italic"] = slant != "normal"
    lines = css.get("text-decoration") or css.get("text-decoration-line", "")
    changes |= {mark: True for line, mark in (("underline", "underline"), ("line-through", "strike")) if line in lines}
    if script := {"sub": "sub", "super": "sup"}.get(css.get("vertical-align", "")):
        changes["script"] = script
    return replace(marks, **changes) if changes else marks


def alignment(tag: str, attributes: Mapping[str, str], css: Mapping[str, str]) -> Align:
    stated = "" if tag in ("table", "img") else attributes.get("align", "").lower()
    return _ALIGNMENTS.get(css.get("text-align") or stated or tag, "")


def safe_address(href: str) -> str:
    """Nothing, for an address that could run a script or that means nothing outside its own site."""
    href = re.sub(r"[\t\n\r]", "", href.strip())
    href = f"https://{href}" if _BARE_HOST.match(href) else href
    return href if _SAFE_ADDRESS.fullmatch(href) and href.isprintable() else ""


def _colour(css: str) -> str:
    try:
        red, green, blue, *alpha = ImageColor.getrgb(css)
    except ValueError:
        return ""
    is_visible = alpha != [0] and min(red, green, blue) < 255 and max(red, green, blue) < 256
    return f"{red:02x}{green:02x}{blue:02x}" if is_visible else ""
