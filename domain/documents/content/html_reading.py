"""What the reader finds in HTML, as a flow that a Tiptap editor accepts."""

import re

from attestary.domain.documents.content.flow import (
    ATOM,
    BOX,
    BREAK,
    LINE,
    PLAIN_TEXT,
    Flow,
    FlowBuilder,
    Form,
    without_signs,
)
from attestary.domain.documents.content.html.nodes import Box, InlineNode, Line, Node, Run, Target
from attestary.domain.documents.content.html.reader import read_html
from attestary.domain.documents.content.sanitising import is_safe_url, refuse_oversized
from attestary.domain.documents.content.schema import CONTAINERS, DEEPEST_BLOCK, LIST_ITEMS
from attestary.domain.errors import Invalid

_WHITE = re.compile(r"([ \t\n\r\f]+)")


def flow_of(html: str) -> Flow:
    refuse_oversized(html)
    tokens = FlowBuilder()
    _lay_out(_fitted(Box("doc", children=read_html(html).nodes)), 0, tokens)
    return tokens.build()


def _lay_out(nodes: list[Node], depth: int, tokens: FlowBuilder) -> None:
    if nodes and depth > DEEPEST_BLOCK:
        raise Invalid("html_too_deep", f"Lists, quotes and tables nest at most {DEEPEST_BLOCK} deep.")
    for node in nodes:
        # The editor's cells take their widths in another form, and HTML that we write has none.
        form = Form(node.type, {name: value for name, value in node.attrs.items() if name != "colwidth"}, depth)
        tokens.add(LINE if isinstance(node, Line) else BOX, form)
        if isinstance(node, Box):
            _lay_out(_fitted(node), depth + 1, tokens)
        elif node.type == "codeBlock":
            code = "".join(run.text for run in node.inlines if isinstance(run, Run))
            tokens.add(without_signs(code), PLAIN_TEXT)
        else:
            _LineWriter(tokens).write(node)


def _fitted(parent: Box) -> list[Node]:
    """The children that the schema allows. An editor drops a node that breaks it, and its text with it."""
    fitted: list[Node] = []
    for child in parent.children:
        fitted += _parted_by_images(child) if isinstance(child, Line) else [child]
    needs_a_block = not fitted and parent.type in CONTAINERS and parent.type != "tableRow"
    if needs_a_block or (parent.type in LIST_ITEMS and fitted[0].type != "paragraph"):
        fitted.insert(0, Line("paragraph", {}))
    return fitted


def _parted_by_images(line: Line) -> list[Node]:
    """To the editor an image is a block. It has no targets for links."""
    current = Line(line.type, line.attrs, is_implied=line.is_implied)
    parts: list[Node] = [current]
    for inline in line.inlines:
        if isinstance(inline, Target):
            continue
        if isinstance(inline, Run) or inline.type != "image":
            current.inlines.append(inline)
        elif (src := inline.attrs.get("src")) and is_safe_url(src, is_image=True):
            current = Line(line.type, line.attrs, is_implied=True)
            parts += [Box("image", inline.attrs), current]
    if len(parts) == 1 and not line.is_implied:
        return parts
    return [part for part in parts if isinstance(part, Box) or not part.is_blank]


class _LineWriter:
    """White space with a newline in it only lays out the source. Spaces that were typed are kept as they are."""

    def __init__(self, tokens: FlowBuilder) -> None:
        self._tokens = tokens
        self._last = ""  # The latest character.
        self._space: Form | None = None  # It is written only if more text follows in the line.

    def write(self, line: Line) -> None:
        for inline in line.inlines:
            if isinstance(inline, InlineNode):
                self._node(inline)
            elif isinstance(inline, Run):
                self._run(inline, is_implied=line.is_implied)

    def _node(self, node: InlineNode) -> None:
        if node.type == "hardBreak":
            self._space = None
        self._add(BREAK if node.type == "hardBreak" else ATOM, Form(node.type, node.attrs))

    def _run(self, run: Run, *, is_implied: bool) -> None:
        # The editor's highlight has one colour.
        form = Form("text", run.marks | {"highlight": {}} if "highlight" in run.marks else run.marks)
        text = without_signs(run.text)
        if run.is_preformatted:
            for number, part in enumerate(text.split("\n")):
                if number:
                    self._node(InlineNode("hardBreak", {}))
                self._add(part, form)
            return
        for part in _WHITE.split(text) if "\n" in text else [text]:
            if "\n" in part or (is_implied and not self._last and _WHITE.fullmatch(part)):
                self._space = None if self._last in ("", " ", BREAK) else form
            else:
                self._add(part, form)

    def _add(self, chars: str, form: Form) -> None:
        if not chars:
            return
        if self._space and not chars.startswith(" "):
            self._tokens.add(" ", self._space)
        self._tokens.add(chars, form)
        self._space, self._last = None, chars[-1]
