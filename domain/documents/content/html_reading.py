"""Any HTML to a flow that a Tiptap editor accepts."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import Any

from attestary.domain.documents.content.flow import (
    ATOM,
    BOX,
    BREAK,
    LINE,
    SIGNS_TO_SPACES,
    Flow,
    FlowBuilder,
    Form,
)
from attestary.domain.documents.content.html_forms import Attributes, marks_within, node_of
from attestary.domain.documents.content.sanitising import sanitised
from attestary.domain.documents.content.schema import CONTAINERS, DEEPEST_BLOCK, LIST_ITEMS, LISTS, TEXT_BLOCKS
from attestary.domain.errors import Invalid

_VOID = {"br", "col", "hr", "img", "wbr"}
_DIVIDERS = {
    *("address", "article", "aside", "caption", "center", "dd", "details", "div", "dl"),
    *("dt", "figcaption", "figure", "footer", "header", "hgroup", "main", "nav", "section", "summary"),
}
# White space with a newline in it only lays out the source. Spaces that were typed are kept as they are.
_WHITE = re.compile(r"([ \t\n\r\f]+)")
_PARAGRAPH = Form("paragraph")


@dataclass
class _Node:
    form: Form
    children: list["_Node"] = field(default_factory=list)
    inline: list[tuple[str, Form]] | None = None  # Only a line has it.


@dataclass
class _Scope:
    """What holds between a tag and its end."""

    box: _Node
    marks: dict[str, Any]
    line_form: Form = _PARAGRAPH
    is_block: bool = False
    unused_line: bool = False


def flow_of(html: str) -> Flow:
    reading, tokens = _Reading(), FlowBuilder()
    reading.feed(sanitised(html))
    reading.close()
    _lay_out(_fitted(reading.root), 0, tokens)
    return tokens.build()


class _Reading(HTMLParser):
    """The sanitiser has closed every tag in order."""

    def __init__(self) -> None:
        super().__init__()
        self.root = _Node(Form("doc"))
        self._scopes = [_Scope(self.root, {})]
        self._line: list[tuple[str, Form]] | None = None
        self._space: Form | None = None  # It is written only if more text follows in the line.

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given, outer = {name: value or "" for name, value in attrs}, self._scopes[-1]
        scope = _Scope(outer.box, marks_within(outer.marks, tag, given), outer.line_form, tag in _DIVIDERS)
        form = node_of(tag, given)
        if outer.line_form.type == "codeBlock":
            self._in_code(tag, given)
            scope.is_block = False
        elif form and tag in ("br", "span"):
            self._space = None if tag == "br" else self._space
            self._write(BREAK if tag == "br" else ATOM, Form("hardBreak") if tag == "br" else form)
        elif form and (form.type in TEXT_BLOCKS or "data-text" in given):
            scope.line_form, scope.is_block, scope.unused_line = form, True, True
        elif form:
            scope.box, scope.is_block = _Node(form), True
            self._add(scope.box)
        if scope.is_block:
            self._line = self._space = None
        if tag not in _VOID:
            self._scopes.append(scope)

    def handle_endtag(self, tag: str) -> None:
        if tag not in _VOID and len(self._scopes) > 1:
            if self._scopes[-1].unused_line:
                self._open_line()
            if self._scopes.pop().is_block:
                self._line = self._space = None

    def handle_data(self, data: str) -> None:
        scope, data = self._scopes[-1], data.translate(SIGNS_TO_SPACES)
        if scope.line_form.type == "codeBlock":
            self._write(data, Form("text"))
            return
        form = Form("text", scope.marks)
        is_between_blocks = self._line is None and not any(one.unused_line for one in self._scopes)
        for part in filter(None, _WHITE.split(data) if "\n" in data else [data]):
            if "\n" in part or (is_between_blocks and self._line is None and _WHITE.fullmatch(part)):
                self._space = form if self._line and self._line[-1][0][-1] not in (" ", BREAK) else None
            else:
                self._write(part, form)

    def _in_code(self, tag: str, given: Attributes) -> None:
        if tag == "br":
            self._write("\n", Form("text"))
        elif language := re.search(r"language-(\S+)", given.get("class", "")):
            self._scopes[-1].line_form.attrs["language"] = language[1]

    def _write(self, chars: str, form: Form) -> None:
        line = self._open_line() if self._line is None else self._line
        if self._space and not chars.startswith(" "):
            line.append((" ", self._space))
        self._space = None
        line.append((chars, form))

    def _open_line(self) -> list[tuple[str, Form]]:
        self._line = []
        self._add(_Node(self._scopes[-1].line_form, inline=self._line))
        return self._line

    def _add(self, node: _Node) -> None:
        self._scopes[-1].box.children.append(node)
        for scope in self._scopes:
            scope.unused_line = False


def _fitted(parent: _Node) -> list[_Node]:
    """The children that the schema allows. An editor drops a node that breaks it, and its text with it."""
    kind, fitted = parent.form.type, list[_Node]()
    for child in parent.children:
        name = child.form.type
        if kind in LISTS:
            if name in LIST_ITEMS:
                child.form = child.form if name == LISTS[kind] else Form(LISTS[kind])
            elif fitted:
                fitted[-1].children.append(child)
                continue
            else:
                child = _Node(Form(LISTS[kind]), [child])
        elif name in LIST_ITEMS:
            child = _Node(Form("bulletList"), [child])
        elif name == "table":  # Its caption goes before it.
            fitted += [inner for inner in child.children if inner.form.type != "tableRow"]
            child.children = [inner for inner in child.children if inner.form.type == "tableRow"]
        if child.children or not (name in LISTS or name == "table"):
            fitted.append(child)
    needs_a_block = not fitted and kind in CONTAINERS and kind != "tableRow"
    if needs_a_block or (kind in LIST_ITEMS and fitted[0].form.type != "paragraph"):
        fitted.insert(0, _Node(_PARAGRAPH, inline=[]))
    return fitted


def _lay_out(nodes: list[_Node], depth: int, tokens: FlowBuilder) -> None:
    if nodes and depth > DEEPEST_BLOCK:
        raise Invalid("html_too_deep", f"Lists, quotes and tables nest at most {DEEPEST_BLOCK} deep.")
    for node in nodes:
        tokens.add(BOX if node.inline is None else LINE, Form(node.form.type, node.form.attrs, depth))
        for chars, form in node.inline or ():
            tokens.add(chars, form)
        _lay_out(_fitted(node), depth + 1, tokens)
