"""A flow to HTML. Live editors can store any node and attribute, so only known ones are written, escaped."""

from html import escape
from typing import Any

from attestary.domain.documents.content.flow import ATOM, BREAK, LINE, Block, Flow, Form
from attestary.domain.documents.content.sanitising import is_safe_url
from attestary.domain.documents.content.schema import (
    ALIGNMENTS,
    ATTRIBUTES,
    DEFAULTS,
    MARK_TAGS,
    NODE_TAGS,
    TYPED_NODES,
)

Tags = tuple[str, str]

_VOID = {"br", "hr", "img"}


def html_of(flow: Flow) -> str:
    return "".join(_block(flow, block) for block in flow.blocks)


def tags_of(form: Form, sign: str) -> list[Tags]:
    """All that HTML shows of a token's form."""
    if form.type == "text":
        return [
            _tags(tag, _attributes(name, form.attrs[name])) for name, tag in MARK_TAGS.items() if name in form.attrs
        ]
    if form.type == "codeBlock":
        language = form.attrs.get("language")
        start, end = _tags("code", {"class": f"language-{language}"} if language else {})
        return [(f"<pre>{start}", f"{end}</pre>")]
    tag, attributes = NODE_TAGS.get(form.type), _attributes(form.type, form.attrs)
    if form.type == "heading":
        level = str(form.attrs.get("level"))
        tag = f"h{level}" if level in tuple("123456") else "h1"
    elif form.type in TYPED_NODES:
        tag, attributes["data-type"] = TYPED_NODES[form.type]
    if tag is None or (sign == ATOM and tag not in _VOID) or (sign == LINE and tag in _VOID):
        tag = "span" if sign == ATOM else "div"
        own = attributes if form.type == "noteMark" else {}
        attributes = {"data-node": form.type} | own | ({"data-text": ""} if sign == LINE else {})
    if form.attrs.get("textAlign") in ALIGNMENTS[1:]:
        attributes["style"] = f"text-align: {form.attrs['textAlign']}"
    return [_tags(tag, attributes)]


def _block(flow: Flow, block: Block) -> str:
    sign, form = flow.chars[block.start], flow.forms[block.start]
    [(start, end)] = tags_of(form, sign)
    if sign != LINE:
        inner = "".join(_block(flow, child) for child in block.children)
    elif form.type == "codeBlock":
        inner = escape(flow.text_of(block.start + 1, block.end), quote=False)
    else:
        inner = _inline(flow, block)
    return f"{start}<tbody>{inner}</tbody>{end}" if form.type == "table" else start + inner + end


def _inline(flow: Flow, line: Block) -> str:
    html: list[str] = []
    opened: list[Tags] = []
    for start, end, form in flow.runs(line.start + 1, line.end):
        tags = tags_of(form, flow.chars[start])
        marks = tags if form.type == "text" else []
        while opened != marks[: len(opened)]:
            html.append(opened.pop()[1])
        html += [mark[0] for mark in marks[len(opened) :]]
        opened = marks
        if form.type == "text" or flow.chars[start] == BREAK:
            html.append(escape(flow.text_of(start, end), quote=False).replace("\n", "<br>"))
        else:
            html.append("".join(tags[0]) * (end - start))
    return "".join([*html, *(mark[1] for mark in reversed(opened))])


def _attributes(name: str, values: Any) -> dict[str, str]:
    attributes = {}
    for key, html_name in ATTRIBUTES.get(name, {}).items() if isinstance(values, dict) else ():
        value = values.get(key)
        if isinstance(value, str | int | float) and value not in ("", DEFAULTS.get(key)):
            text = str(value).lower() if isinstance(value, bool) else str(value)
            if key not in ("href", "src") or is_safe_url(text, is_image=key == "src"):
                attributes[html_name] = text
    return attributes


def _tags(tag: str, attributes: dict[str, str]) -> Tags:
    listed = "".join(f' {name}="{escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{listed}>", "" if tag in _VOID else f"</{tag}>"
