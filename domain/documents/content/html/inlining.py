"""Writes a page's style rules into its elements, so that they outlast the loss of its `<style>`."""

from html import escape

from attestary.domain.documents.content.html.elements import VOID, Element, parse_html
from attestary.domain.documents.content.html.stylesheet import Stylesheet


def with_styles_inline(html: str) -> str:
    if "<style" not in html.lower():
        return html
    root = parse_html(html)
    return _content(root, Stylesheet(root))


def _content(parent: Element, stylesheet: Stylesheet) -> str:
    parts = []
    for child in parent.children:
        if isinstance(child, str):
            parts.append(escape(child, quote=False))
        elif child.tag != "style":
            style = ";".join(f"{name}:{value}" for name, value in stylesheet.css_of(child).items())
            attributes = child.attributes | ({"style": style} if style else {})
            listed = "".join(f' {name}="{escape(value)}"' for name, value in attributes.items())
            parts.append(f"<{child.tag}{listed}>")
            if child.tag not in VOID:
                parts += [_content(child, stylesheet), f"</{child.tag}>"]
    return "".join(parts)
